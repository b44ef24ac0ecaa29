"""The numbers that LaTeX would give, for the formats that count nothing themselves."""

from collections import Counter
from collections.abc import Sequence

from symplast.export.report.blocks import Block, Cases, Formula, Heading, Picture, Table


class Numbering:
    """`equations` maps labels to numbers. Call `lead` once for each block, in order."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        labels = (block.label for block in blocks if isinstance(block, Formula | Cases))
        self.equations = {label: number for number, label in enumerate(labels, 1)}
        self._counts: Counter[type] = Counter()

    def lead(self, block: Heading | Table | Picture) -> str:
        """What comes before a heading or a caption."""
        if isinstance(block, Heading) and (block.level != 1 or block.appendix):
            return "Appendix: " * block.appendix
        self._counts[type(block)] += 1
        form = {Heading: "{}. ", Table: "Table {}: ", Picture: "Figure {}: "}[type(block)]
        return form.format(self._counts[type(block)])
