"""The medium that a report is set for: its width, its names for symbols, and its labels."""

import re
import string
from collections.abc import Collection, Hashable, Iterator

import sympy

from symplast.algebra.lettering import GREEK
from symplast.algebra.naming import Words
from symplast.algebra.tex.measure import width
from symplast.algebra.typesetting import RELATIONS, Typesetter, decimal
from symplast.derivation import Derivation
from symplast.errors import InputError
from symplast.export.ownership import names_of
from symplast.export.report.blocks import Formula, Kind, Picture, Span, Table

MARK = re.compile("\ue000([0-9]{1,9})\ue001")
NAMES = re.compile(r"(\b(?:[MNx]|theta_p|epsilon_p)\([^()]+\)|\w+|(?<!\*)\*(?!\*)|(?<= )-(?= ))")
INDEXED = re.compile(r"\b(?:[A-Za-z]_[A-Za-z]|E[AI])\b")
# A broken line begins with an indent and a sign, and the last may end with a stop.
MARGIN = 3.2


class Page:
    """`room` is the width of an equation in em. Methods that return text return marks in it."""

    def __init__(self, derivation: Derivation, words: Words, room: float) -> None:
        self.room, self.words = room, words
        self.tex = Typesetter(derivation.notation, words, room - MARGIN)
        self.flat = Typesetter(derivation.notation, words, 12, flat=True)
        self._whole = Typesetter(derivation.notation, words, flat=True)
        self.labels: dict[Hashable, str] = {}
        self._taken: set[str] = set()
        self._spans: list[Span] = []
        names = names_of(derivation)
        self._refuse_twins(names, derivation.notation)
        model = derivation.model
        places = {*model.nodes, *model.members} if model else set()
        places |= {z.state.partition(":")[0] for stage in derivation.stages for z in stage.zones}
        self._symbols = _symbols_in_sentences(derivation, names) - places
        self._articles = ({"a"} & names | {"A"}) - places

    def mark(self, kind: Kind, content: str) -> str:
        self._spans.append(Span(kind, content))
        return f"\ue000{len(self._spans) - 1}\ue001"

    def cite(self, block: Table | Picture) -> str:
        """Such as "Table 2"."""
        word = "Table" if isinstance(block, Table) else "Figure"
        return f"{word}\xa0{self.mark('number', block.label)}"

    def spans(self, text: str) -> Iterator[Span]:
        """The parts of a text that holds marks."""
        for index, piece in enumerate(MARK.split(text)):
            if index % 2 and int(piece) < len(self._spans):
                yield self._spans[int(piece)]
            elif piece:
                yield Span("text", piece)

    def math(self, *sides: sympy.Basic | str, sign: str = "=") -> str:
        """Formulas or names, with a sign between them, for a sentence or a table."""
        text = f" {sign} ".join(map(self.flat, sides))
        for formula, letter in self._aside(self.flat, text):
            text += rf",\ {letter} = {self.flat(formula)}"
        return self.mark("math", text)

    def fitting(self, formula: sympy.Expr, room: float) -> str:
        """A formula on one line of a table, or nothing if it is wider than `room` em."""
        text = self._whole(formula)
        return self.mark("math", text) if width(text) <= room else ""

    def number(self, number: str) -> str:
        return self.mark("math", decimal(number))

    def prose(self, text: str, symbols: Collection[str] | None = None) -> str:
        """An engine's sentence, with its keys such as `M(AB, B)` and its symbols as mathematics."""
        known = self._symbols if symbols is None else symbols
        signs = {"*": r"\cdot", "-": "-"} if known else {}

        def shown(found: re.Match[str]) -> str:
            if (word := found[0]) in signs:
                return self.mark("math", signs[word])
            is_name = word in known or word in ("theta_p", "epsilon_p") or word.endswith(")")
            is_name |= symbols is None and word in self._articles and _is_no_article(found)
            return self.math(word) if is_name else word

        return NAMES.sub(shown, text)

    def label(self, *key: object) -> str:
        """A label of its own for an equation. The first for a key can be looked up in `labels`."""
        spelled = "".join(GREEK.get(letter, letter) for letter in "-".join(map(str, key)))
        stem = label = re.sub("[^A-Za-z0-9]+", "-", spelled).strip("-")[:60]
        count = 1
        while label in self._taken:
            count += 1
            label = f"{stem}.{count}"
        self._taken.add(label)
        self.labels.setdefault(key, label)
        return label

    def equation(
        self, key: tuple[object, ...], *sides: sympy.Basic | str, value: str = ""
    ) -> list[Formula]:
        """A chain of equal things, with its value at the sample."""
        first, *others = map(self.tex, sides)
        return self.formula(key, first, " ".join(f"= {side}" for side in others), value)

    def comparison(
        self, key: tuple[object, ...], comparison: sympy.Rel, remark: str = ""
    ) -> list[Formula]:
        right = f"{RELATIONS[comparison.rel_op]} {self.tex(comparison.rhs)}"
        return self.formula(key, self.tex(comparison.lhs), right + self.remark(remark))

    def remark(self, words: str) -> str:
        """Our own words, to stand behind a formula."""
        return rf" \quad \text{{{words}}}" if words else ""

    def formula(
        self, key: tuple[object, ...], left: str, right: str, value: str = ""
    ) -> list[Formula]:
        """An equation that is already in LaTeX, and those of the letters that it brings."""
        found = [Formula(self.label(*key), left, right, value and decimal(value))]
        for formula, letter in self._aside(self.tex, left + right):
            found += self.formula((*key, "part"), letter, f"= {self.tex(formula)}")
        return found

    def _aside(self, tex: Typesetter, text: str) -> list[tuple[sympy.Expr, str]]:
        return [(formula, letter) for formula, letter in tex.aside.items() if letter in text]

    def _refuse_twins(self, names: Collection[str], chosen: Collection[str]) -> None:
        printed: dict[str, str] = {}
        for name in sorted(names) if chosen else ():
            twin = printed.setdefault(re.sub(r"[{}\s]", "", self.tex(name)), name)
            if twin != name and (name in chosen or twin in chosen):
                raise InputError(
                    f"[symbols]: {twin} and {name} would both print as {self.tex(name)}"
                )


def _is_no_article(word: re.Match[str]) -> bool:
    return bool(re.match(r"$|[,.:;)/*]| (to|and|[-+=≤≥<>]) ", word.string[word.end() :]))


def _symbols_in_sentences(derivation: Derivation, names: set[str]) -> set[str]:
    zoned = any(stage.zones for stage in derivation.stages)
    letters = set(string.ascii_letters) - set("bst") if zoned or derivation.findings else set()
    for finding in derivation.findings.values():
        letters |= {x for step in finding.steps for x in INDEXED.findall(step.text)}
        letters |= {key.partition("(")[0] for state in finding.states.values() for key in state}
    special = {*GREEK.values(), *derivation.notation}
    return {
        name
        for name in {*names, *GREEK.values(), *letters} - {"a", "A", "I", "factor"}
        if len(name) < 3 or "_" in name or name in special
    }
