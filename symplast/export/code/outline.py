"""A derivation as blocks of formulas, and the tables by which the runtime finds them."""

from collections import defaultdict
from collections.abc import Iterator

import sympy

from symplast.derivation import Stage, State
from symplast.export.code.blocks import Block, BlockScope
from symplast.export.code.naming import ascii_spelled
from symplast.export.code.plan import Course, Plan
from symplast.export.legs import is_parametric
from symplast.export.python import comparisons
from symplast.export.python.borders import Reached

TESTS = {"==": "equal", "!=": "unequal"}


class Outline:
    """The `blocks` in the order of their numbers, and the `constants` that `supplied` describes.

    `variables` maps what stands in the blocks to the user's name for it. Code for `machine` numbers
    is guarded where the plan is delicate; other code always is.
    """

    def __init__(self, plan: Plan, machine: bool) -> None:
        self.plan, self.guarded = plan, plan.delicate or not machine
        self.names = {name: f"n{k}" for k, name in enumerate(plan.names, 1)}
        self.stages = [(c, k, stage) for c in plan.courses for k, stage in c.stages.items()]
        running = {stage.variable.name for _, _, stage in self.stages}
        running |= {zone.coordinate.name for _, _, stage in self.stages for zone in stage.zones}
        taken = {ascii_spelled(name).lower() for name in plan.names}
        self.scope = scope = BlockScope(
            self.names, plan.values.dependence, running, taken, machine, machine and plan.delicate
        )
        self.tables: dict[str, list[int | Block]] = defaultdict(list)
        self.shortfalls: dict[int, Block] = {}
        self.states: list[tuple[State, Block]] = []
        # These find what they need among the constants, and the others in a closure.
        self.outermost: list[Block] = []
        self.widths, self.checks = [1], [1]

        scope.prepare(self._wanted())
        leading = [self._stage(*each) for each in self.stages]
        self._legs()
        leading += [block for _, block in self.states]
        conditions = self._conditions()
        constants = self._constants([*leading, conditions, *self.outermost])
        rest = [block for block in scope.blocks if not any(block is b for b in leading)]
        self.blocks = [*leading, *rest]
        self.variables = {identifier: name for name, identifier in self.names.items()}
        self.variables |= dict.fromkeys(scope.integration_variables, "")
        runs = 1 + self.guarded * (1 + machine)
        self.constants = self._numbers() | {
            "WORK_SIZE": runs * _width(constants) + len(plan.quantities),
            "CONSTANT_COUNT": _width(constants),
            "CONDITION_COUNT": _width(conditions),
            "RUNS": runs,
            "ADAPTIVE": not machine,
        }

    def _wanted(self) -> Iterator[sympy.Expr]:
        """The formulas whose constant parts are worked out once."""
        for _, _, stage in self.stages:
            yield from (stage.start, _stop(stage), *self._stated(stage.formulas))
            yield from (side for comparison in stage.throughout for side in comparison.args)
            yield from stage.growing
            for zone in stage.zones:
                yield from (zone.start, zone.end, *zone.margins, *zone.growing)
        for course in self.plan.courses:
            yield from (x for x in course.borders if not isinstance(x, Reached))
            yield from self._stated(course.last) if course.last else ()
        yield from (side for test in self.plan.derivation.conditions for side in test.args)

    def _stated(self, state: State) -> list[sympy.Expr]:
        return [state[name] for name in self.plan.quantities if name in state]

    def _quantities(self, name: str, purpose: str, variables: list[str], state: State) -> Block:
        scope = self.scope.inner(*variables)
        scope.prepare(self._stated(state))
        results = [
            (scope.code(state[key]) if key in state else "NAN", f"{{{self.names[key]}}}")
            for key in self.plan.quantities
        ]
        self.tables["STATED"].append(len(self._stated(state)))
        return scope.finish(name, purpose, [self.names[each] for each in variables], results)

    def _stage(self, course: Course, k: int, stage: Stage) -> Block:
        tables, variable = self.tables, stage.variable.name
        name, purpose = f"stage_{k}", f"Leg {stage.leg}, stage {k}."
        if not k:
            name, purpose = f"pause_{stage.leg}", f"Leg {stage.leg}, which has no length."
        if course.function:
            name, purpose = f"{course.function}_formulas", f"What {course.function} gives."
        event = stage.event.replace("{", "(").replace("}", ")")
        purpose += f" Event: {event}" * bool(event)
        block = self._quantities(name, purpose, [variable], stage.formulas)
        places = {key: index for index, key in enumerate(self.plan.quantities)}
        tables["ARGUMENT_PLACE"].append(places.get(stage.argument, -1))
        tables["ARGUMENT_SENSE"].append(course.sense)
        tables["VARIABLE_SENSE"].append(stage.direction)
        tables["INVERSE_BLOCK"].append(self._inverse(course, k) if is_parametric(stage) else 0)
        tables["FIRST_LIMIT"].append(len(tables["LIMIT_BLOCK"]))
        tables["LIMIT_BLOCK"] += [self._limit(k, stage, each) for each in stage.throughout]
        tables["FIRST_ZONE"].append(len(tables["ZONE_BLOCK"]))
        demands = stage.zones or stage.growing or (is_parametric(stage) and self.plan.zoned)
        tables["GROWTH_BLOCK"].append(self._growth(k, stage) if demands else 0)
        tables["GROWING_COUNT"].append(len(stage.growing))
        return block

    def _inverse(self, course: Course, k: int) -> Block:
        stage = course.stages[k]
        variable, argument = self.names[stage.variable.name], self.names[stage.argument]
        scope = self.scope.inner(stage.variable.name)
        scope.prepare([formula := stage.formulas[stage.argument]])
        reached = scope.code(formula)
        gap = f"target - ({reached})" if course.sense > 0 else f"{reached} - target"
        purpose = f"By how much {{{argument}}} falls short of a target in stage {k}."
        self.shortfalls[k] = scope.finish(f"shortfall_{k}", purpose, [variable], [(gap, "")])
        scope = self.scope.inner()
        found = scope.root(self.shortfalls[k], stage.start, _stop(stage), True)
        purpose = f"The value of {{{variable}}} at which {{{argument}}} is a target in stage {k}."
        return self._outer(scope.finish(f"inverse_{k}", purpose, ["target"], [(found, "")]))

    def _limit(self, k: int, stage: Stage, comparison: sympy.Rel) -> Block:
        scope = self.scope.inner(stage.variable.name)
        scope.prepare(parts := self._sides(comparison))
        margin = f"margin({', '.join(map(scope.code, parts))})"
        name, purpose = f"limit_{next(scope.helpers)}", f"What stays positive in stage {k}."
        variables = [self.names[stage.variable.name]]
        return self._outer(scope.finish(name, purpose, variables, [(margin, "")]))

    def _growth(self, k: int, stage: Stage) -> Block:
        scope, tables = self.scope.inner(stage.variable.name), self.tables
        formulas = [stage.formulas.get(stage.argument, stage.variable), *stage.growing]
        formulas += [end for zone in stage.zones for end in (zone.start, zone.end)]
        scope.prepare([*formulas, *(x for z in stage.zones for x in (*z.margins, *z.growing))])
        results, places = [(scope.code(formula), "") for formula in formulas], dict[str, int]()
        for index, zone in enumerate(stage.zones, 1):
            tables["ZONE_MARGINS"].append(len(zone.margins))
            tables["ZONE_GROWING"].append(len(zone.growing))
            if not (checks := [*zone.margins, *zone.growing]):
                tables["ZONE_BLOCK"].append(0)
                continue
            purpose = f"The margins of zone {index} in stage {k}, and then what must grow in it."
            block = scope.block_of(f"zone_{k}_{index}", purpose, [zone.coordinate.name], checks)
            block.places = _placed(block, places, len(results))
            tables["ZONE_BLOCK"].append(block)
            self.checks.append(len(checks))
        results += [(name, "") for name in places]
        self.widths.append(len(results))
        purpose = f"Stage {k}: what must grow, the ends of the zones, and what their blocks need."
        variables = [self.names[stage.variable.name]]
        return self._outer(scope.finish(f"growth_{k}", purpose, variables, results))

    def _outer(self, block: Block) -> Block:
        self.outermost.append(block)
        return block

    def _legs(self) -> None:
        tables, first = self.tables, 0
        for course in self.plan.courses:
            tables["LEG_NUMBER"].append(course.number)
            tables["FIRST_STAGE"].append(first)
            tables["FIRST_STATE"].append(self._state(course.first, course.number - 1))
            tables["LAST_STATE"].append(self._state(course.last, course.number))
            first += len(course.stages)
        tables["FIRST_STAGE"].append(first)
        tables["FIRST_LIMIT"].append(len(tables["LIMIT_BLOCK"]))
        tables["FIRST_ZONE"].append(len(tables["ZONE_BLOCK"]))

    def _state(self, state: State | None, leg: int) -> Block | int:
        if state is None:
            return 0
        if not any(state is other for other, _ in self.states):
            purpose = f"The state at the end of leg {leg}."
            self.states.append((state, self._quantities(f"end_{leg}", purpose, [], state)))
        return next(block for other, block in self.states if other is state)

    def _sides(self, comparison: sympy.Rel) -> list[sympy.Expr]:
        return [*comparisons.sides(comparison, self.plan.values), sympy.S.Zero][:3]

    def _conditions(self) -> Block:
        scope, values, tests = self.scope.inner(), self.plan.values, []
        for symbol in self.plan.derivation.sample:
            name, number = self.names[symbol.name], values(symbol)
            sides = ("0", name) if number > 0 else (name, "0")
            tests.append(f"below({', '.join(sides)})" if number else f"equal({name}, 0, 0)")
        for comparison in self.plan.derivation.conditions:
            parts, test = self._sides(comparison), TESTS.get(comparison.rel_op, "at_most")
            if test == "at_most" and comparisons.is_strict(comparison, values):
                parts, test = parts[:2], "below"
            scope.prepare(parts)
            tests.append(f"{test}({', '.join(map(scope.code, parts))})")
        purpose = "1 for each sign and each condition that holds, and 0 for each that fails."
        return scope.finish("conditions", purpose, [], [(test, "") for test in tests])

    def _constants(self, users: list[Block]) -> Block:
        """The block that works out the borders, and then all that the `users` need."""
        scope, results = self.scope, list[tuple[str, str]]()
        for course in self.plan.courses:
            borders = [self._border(course, border) for border in course.borders]
            for index, (k, stage) in enumerate(course.stages.items()):
                argument, variable = self.names[stage.argument], self.names[stage.variable.name]
                of = f"of stage {k}" if k else f"of {course.function or f'leg {stage.leg}'}"
                start = len(results)
                results.append((borders[index], f"{{{argument}}} at the start {of}"))
                results.append((borders[index + 1], f"{{{argument}}} at its end"))
                for side, end in enumerate((stage.start, _stop(stage))):
                    code = scope.code(end) if is_parametric(stage) else f"out[{start + side}]"
                    remark = f"{{{variable}}} at its {('start', 'end')[side]}"
                    results.append((code, remark * is_parametric(stage)))
                if index:
                    results[start] = (f"out[{start - 3}]", results[start][1])
        places: dict[str, int] = {}
        for user in users:
            user.places = _placed(user, places, len(results))
        results += [(name, "") for name in places]
        purpose = "From the parameters: the borders of the stages, and what other blocks need."
        block = scope.finish("constants", purpose, ["run", "inset"] * self.guarded, results)
        block.places = {self.names[name]: k for k, name in enumerate(self.plan.parameters)}
        return block

    def _border(self, course: Course, border: sympy.Expr | Reached) -> str:
        scope = self.scope
        if not isinstance(border, Reached):
            return scope.code(border)
        stage, block = course.stages[border.stage], self.shortfalls[border.stage]
        ends = [scope.code(stage.start), scope.code(_stop(stage))]
        point = ends[border.side]
        if border.limit:
            step = stage.direction if stage.end is None else f"{ends[1 - border.side]} - ({point})"
            point += f" + ({step})*inset"
        closure = block.closure().replace("target", "0")
        return f"{'-' * (course.sense > 0)}block_value({block.number}, {closure}, {point})"

    def _numbers(self) -> dict[str, bool | int | list[int]]:
        numbers = {block.number: index for index, block in enumerate(self.blocks)}
        tables = {
            name: [numbers[x.number] if isinstance(x, Block) else x for x in self.tables[name]]
            or [0]
            for name in (*self.tables, "ZONE_MARGINS", "ZONE_GROWING")
        }
        return {
            **numbers,
            **tables,
            "GUARDED": self.guarded,
            "PARAMETRIC": any(tables["INVERSE_BLOCK"]),
            "ZONED": any(tables["GROWTH_BLOCK"]),
            "LIMITED": any(tables["LIMIT_BLOCK"]),
            "PARAMETER_COUNT": len(self.plan.parameters),
            "QUANTITY_COUNT": len(self.plan.quantities),
            "STAGE_COUNT": len(self.stages),
            "LEG_COUNT": len(self.plan.courses),
            "MOST_BORDERS": max(len(course.borders) for course in self.plan.courses),
            "WIDEST": max(self.widths),
            "MOST_CHECKS": max(self.checks),
            "MOST_UNKNOWNS": max(self.scope.most_unknowns),
        }


def _stop(stage: Stage) -> sympy.Expr:
    return stage.direction * sympy.oo if stage.end is None else stage.end


def _placed(block: Block, places: dict[str, int], first: int) -> dict[str, int]:
    """Add what a block needs to the places in an array, which are counted from `first`."""
    for name in block.needs:
        places.setdefault(name, first + len(places))
    return places


def _width(block: Block) -> int:
    return sum(line.code.startswith("out[") for line in block.lines)
