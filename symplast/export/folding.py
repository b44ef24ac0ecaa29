"""Break a long formula in Python syntax into lines, outside as many brackets as can be."""

import re
from itertools import accumulate

BREAKS = re.compile(
    r"(?= [-+<>]=? | to | of | && | \|\| | \.and\. | \.or\. )|(?<=,)(?= )|(?<=\))(?=[*/][^*])"
)
# Brackets such as (1 + n) stay whole if they can, and strings always do.
SHORT = re.compile(r"\([^()]{,24}\)")
QUOTED = re.compile(r""""(?:[^"\\]|\\.)*"|(?<![\w)'])'(?:[^'\\]|\\.)*'""")


def fold(text: str, width: int, hang: int = 0) -> list[str]:
    """Lines of at most `width`, where the text allows it. All but the first hang by `hang`."""
    masked = QUOTED.sub(lambda string: "_" * len(string[0]), text)
    depths = [0, *accumulate((letter == "(") - (letter == ")") for letter in masked)]
    places = [place.start() for place in BREAKS.finditer(masked)]
    tight = {p for short in SHORT.finditer(text) for p in range(short.start() + 1, short.end())}
    lines: list[str] = []
    start, room = 0, width
    while len(text) - start > room and (later := [p for p in places if p > start + 1]):
        fitting = [p for p in later if p - start <= room] or later[:1]
        full = [p for p in fitting if p - start >= room / 2] or fitting[-1:]
        stop = min(full, key=lambda p: (p in tight, depths[p] + (text[p] == "*"), -p))
        lines.append(text[start:stop])
        start, room = stop, width - hang
    first, *rest = *lines, text[start:]
    return [first, *(" " * hang + line.strip() for line in rest)]
