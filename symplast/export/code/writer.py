"""What the files of all languages have in common: their names and their header."""

import re
import textwrap
from typing import ClassVar

from symplast.derivation import value
from symplast.export.code.naming import COMMON, ascii_spelled
from symplast.export.code.outline import Outline
from symplast.export.code.plan import Course
from symplast.export.code.routines import Program
from symplast.export.code.statements import WIDTH, Statements
from symplast.export.python.module import stated_conditions
from symplast.export.python.naming import chosen
from symplast.export.signature import SIGNATURE

STATUS = """\
The status is 0, or says why results are NaN: 1, the point is past the leg's ends; 2, a
condition fails; 3, rounding has cost too many digits."""

BLURRED = """\
These formulas can lose digits by cancellation. So they run three times, twice with
larger rounding errors, and a result is NaN unless that shows it to be good to {} of
its quantity's size. To a reader, blurred(x, run, site) is x. The mpmath code has no such
limit."""

ZONES = """\
What each zone demands is a condition too: nothing yields that is taken as elastic, and
nothing unloads that is taken as yielding."""


class Writer(Statements):
    """Writes one file. `names` holds the identifier for each of the user's names.

    A language has the `reserved` identifiers besides the common ones. `accuracy` holds its code for
    the real constants of the runtime. Its `usages` tell of the legs and of the results.
    """

    machine: ClassVar[bool] = True
    entries: ClassVar[tuple[str, ...]] = ("prepare", "point_of", "borders_of")
    preface: ClassVar[str] = ""
    usages: ClassVar[tuple[str, str]]
    reserved: ClassVar[re.Pattern[str]]
    accuracy: ClassVar[dict[str, str]] = {}

    def __init__(self, outline: Outline, warning: str) -> None:
        self.plan, self.guarded, self.warning = outline.plan, outline.guarded, warning
        # Variables of integration have no name of their own.
        own = {key: name or f"xi {key[1:]}" for key, name in outline.variables.items()}
        self.names = chosen(list(own.values()), self.spelled, self.is_reserved, self.same)
        program = Program(outline, self.entries)
        super().__init__(program, {key: self.names[name] for key, name in own.items()})
        self.parameters = [self.names[name] for name in self.plan.parameters]
        self.quantities = [self.names[name] for name in self.plan.quantities]

    def source(self) -> str:
        """The text of the file."""
        raise NotImplementedError

    def usage(self) -> list[str]:
        """How to call the functions, as lines that stand as they are."""
        plan, paragraphs = self.plan, []
        if plan.legs:
            paragraphs.append(self.usages[0].format(*self.example()))
        if plan.results:
            first = plan.results[0]
            quantity = self.names[self.stated(first)[0]]
            paragraphs.append(self.usages[1].format(first.function, quantity, self.parameters[0]))
        return (self.preface + "\n\n".join(paragraphs)).splitlines()

    def stated(self, result: Course) -> list[str]:
        """The user's names for the quantities that a result has."""
        return list(result.stages[0].formulas)

    def spelled(self, name: str) -> str:
        return ascii_spelled(name)

    def same(self, identifier: str) -> str:
        """The form in which the language compares identifiers."""
        return identifier

    def is_reserved(self, identifier: str) -> bool:
        return bool(COMMON.fullmatch(identifier) or self.reserved.fullmatch(identifier))

    def samples(self) -> dict[str, str]:
        """The double that is nearest to each parameter's sample, by its identifier."""
        derivation = self.plan.derivation
        return {self.names[x.name]: repr(float(value(derivation, x))) for x in derivation.sample}

    def accuracies(self) -> dict[str, str]:
        """Those of the real constants that the routines use."""
        return {name: x for name, x in self.accuracy.items() if name in self.program.used}

    def about(self, course: Course) -> str:
        """What the function of a leg or of a result is for."""
        if course.function:
            return f"Gives {', '.join(self.names[name] for name in self.stated(course))}."
        argument = self.names[course.argument]
        if course.number == 0:
            return f"The dead load, by the factor {argument} from 0 to 1."
        return f"Leg {course.number}, in which {argument} {('falls', 'rises')[course.sense > 0]}."

    def example(self) -> tuple[str, str, str]:
        """The number of a leg, its argument and a parameter, to show a call with."""
        course = next((each for each in self.plan.legs if each.number), self.plan.legs[0])
        return str(course.number), self.names[course.argument], self.parameters[0]

    def header(self) -> list[str]:
        """The lines of the first comment, without the marks that make them one."""
        derivation = self.plan.derivation
        used = {*self.plan.parameters, *self.plan.quantities}
        used |= {name for name in self.plan.names if self._stands_in_a_block(name)}
        renamed = [f"{x} is {new}" for x, new in self.names.items() if x != new and x in used]
        conditions = stated_conditions(derivation)
        guard = BLURRED.format(self.accuracy.get("TOLERANCE", "").removesuffix("_wp"))
        paragraphs = [
            [SIGNATURE],
            harmless(derivation.title) or ["Elastic-plastic formulas"],
            harmless(self.warning),
            harmless(derivation.unfinished and f"UNFINISHED: {derivation.unfinished}"),
            harmless(derivation.source and f"Source: {derivation.source}"),
            self.usage(),
            STATUS.splitlines() * self.machine,
            guard.splitlines() * (self.machine and self.guarded),
            harmless(f"Renamed for this language: {', '.join(renamed)}." if renamed else ""),
            [f"Each parameter must have the sign of its sample{', and:' if conditions else '.'}"],
            [f"    {line}" for condition in conditions for line in harmless(condition)],
            ZONES.splitlines() * any(stage.zones for stage in derivation.stages),
        ]
        return [line for lines in paragraphs if lines for line in ("", *lines)][1:]

    def _stands_in_a_block(self, name: str) -> bool:
        return self.names[name] in map(self.identifiers.get, self.program.used)


def harmless(text: str, width: int = WIDTH) -> list[str]:
    """A user's text as lines that neither end nor extend a comment, even for a preprocessor."""
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    plain = re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", plain)
    lines = textwrap.wrap(plain, width, break_on_hyphens=False)
    return [line + " ." * line.endswith("\\") for line in lines]


def text_of(*parts: list[str]) -> str:
    """The lines of a file as its text."""
    return "".join(f"{line.rstrip()}\n" for lines in parts for line in lines)
