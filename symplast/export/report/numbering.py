"""The numbers that LaTeX would give, for the formats that count nothing themselves."""

from collections.abc import Sequence

from symplast.export.report.blocks import Block, Cases, Formula, Heading, Picture, Table


class Numbering:
    """`equations` and `floats` map labels to numbers. Call `lead` once for each block, in order."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        labels = (block.label for block in blocks if isinstance(block, Formula | Cases))
        self.equations = {label: number for number, label in enumerate(labels, 1)}
        self.floats = {
            block.label: number
            for kind in (Table, Picture)
            for number, block in enumerate((b for b in blocks if isinstance(b, kind)), 1)
        }
        self._sections = 0

    def lead(self, block: Heading | Table | Picture) -> str:
        """What comes before a heading or a caption."""
        if not isinstance(block, Heading):
            word = "Table" if isinstance(block, Table) else "Figure"
            return f"{word} {self.floats[block.label]}: "
        if block.level != 1 or block.appendix:
            return "Appendix: " * block.appendix
        self._sections += 1
        return f"{self._sections}. "
