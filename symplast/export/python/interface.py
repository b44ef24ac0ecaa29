"""The functions of `formulas.py` that are the same for every derivation, as text.

Each has two forms: for formulas that are sound in double precision, and for those with zones.
"""

import textwrap

_HEADS = {
    "fields": '''fields(leg, argument, x, body=None, /, **parameters):
    """The fields at the coordinate `x`, at a point of the leg of that number.

    They are NaN where no zone has them. Name a `body` if several lie at the same coordinate.
    """''',
    "zones": '''zones(leg, argument, /, **parameters):
    """A list of the zones of all the leg's stages: "stage", "body", "state", "start" and "end".

    The last two are arrays, which are NaN where the argument lies in another stage.
    """''',
    "sections": '''sections(leg, argument, /, **parameters):
    """Section forces, plastic deformations and hinge positions along the leg of that number."""''',
    "results": '''results(**parameters):
    """The named states, such as "collapse" and "end_1", each with all its quantities."""''',
    "findings": '''findings(**parameters):
    """For each analysis, its "states", "mechanisms" and "polygons", each by its name.

    A polygon is an array: its corners along the first axis, its two variables along the second.
    """''',
    "borders": '''borders(leg, /, **parameters):
    """The argument of a leg at its start and at the end of each stage, along the first axis."""''',
    "holds": '''holds(**parameters):
    """Whether each parameter has the sign of its sample, and all conditions hold."""''',
    "_named": "_named(blanks, parameters):",
    "_follow": "_follow(leg, argument, /, **parameters):",
}

_BOTH = {
    "results": "return _named(_RESULTS, parameters)",
    "findings": """\
tables = _named({number: {} for number in _TABLES}, parameters)
found = {key: {"states": {}, "mechanisms": {}, "polygons": {}} for key in _ANALYSES}
for number, (key, kind, name) in _TABLES.items():
    table = tables[number]
    if kind == "polygons":
        numbers = np.array(np.broadcast_arrays(*table.values()))
        table = numbers.reshape(len(numbers) // 2, 2, *numbers.shape[1:])
    found[key][kind][name] = table
return found""",
}

_PLAIN = _BOTH | {
    "sections": """\
valid, legs, _ = _history(**parameters)
return legs[leg].follow(argument, valid, _SECTIONS, 1)""",
    "borders": """\
valid, legs, _ = _history(**parameters)
return np.array([np.where(valid, border, np.nan) for border in legs[leg].borders])""",
    "holds": "return _history(**parameters)[0].copy()",
    "_named": """\
valid, _, states = _history(**parameters)
return {
    name: {key: np.where(valid, x, np.nan) for key, x in (blank | states[name]()).items()}
    for name, blank in blanks.items()
}""",
    "_follow": """\
valid, legs, _ = _history(**parameters)
return legs[leg].follow(argument, valid, _QUANTITIES, 0)""",
}

_ZONED = _BOTH | {
    "fields": "return _solution(**parameters).fields(leg, argument, x, body, _FIELDS)",
    "zones": "return _solution(**parameters).zones(leg, argument, _ZONES)",
    "sections": "return _solution(**parameters).follow(leg, argument, _SECTIONS, 1)",
    "borders": "return _solution(**parameters).borders(leg)",
    "holds": "return _solution(**parameters).holds.copy()[()]",
    "_named": """\
solution = _solution(**parameters)
return {name: solution.state(name, blank) for name, blank in blanks.items()}""",
    "_follow": "return _solution(**parameters).follow(leg, argument, _QUANTITIES, 0)",
}

_FLOATS = """\
def _floats(*numbers):
    return [np.asarray(number, dtype=float) for number in numbers]"""


def functions(*, zoned: bool, legs: bool, findings: bool) -> list[str]:
    """The lines of those functions that a module with these contents has a use for."""
    bodies = _ZONED if zoned else _PLAIN
    wanted = {"results", "holds", "_named", *["findings"] * findings}
    wanted |= {"fields", "zones", "sections", "borders", "_follow"} if legs else set()
    texts = [
        f'@np.errstate(all="ignore")\ndef {head}\n{textwrap.indent(bodies[name], "    ")}'
        for name, head in _HEADS.items()
        if name in wanted and name in bodies
    ]
    return "\n\n\n".join(texts if zoned else [*texts, _FLOATS]).splitlines()
