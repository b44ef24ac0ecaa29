"""The functions of `formulas.py` that serve every leg, as text."""

PLAIN = '''\
@np.errstate(all="ignore")
def sections(leg, argument, /, **parameters):
    """Section forces, plastic deformations and hinge positions along the leg of that number."""
    valid, legs, _ = _history(**parameters)
    return legs[leg].follow(argument, valid, _SECTIONS, 1)


@np.errstate(all="ignore")
def results(**parameters):
    """The named states, such as "collapse" and "end_1", each with all its quantities."""
    valid, _, states = _history(**parameters)
    return {
        name: {key: np.where(valid, x, np.nan) for key, x in (_SECTIONS | state()).items()}
        for name, state in states.items()
    }


@np.errstate(all="ignore")
def borders(leg, /, **parameters):
    """The argument of a leg at its start and at the end of each stage, along the first axis."""
    valid, legs, _ = _history(**parameters)
    return np.array([np.where(valid, border, np.nan) for border in legs[leg].borders])


@np.errstate(all="ignore")
def holds(**parameters):
    """Whether each parameter has the sign of its sample, and all conditions hold."""
    return _history(**parameters)[0].copy()


@np.errstate(all="ignore")
def _follow(leg, argument, /, **parameters):
    valid, legs, _ = _history(**parameters)
    return legs[leg].follow(argument, valid, _QUANTITIES, 0)


def _floats(*numbers):
    return [np.asarray(number, dtype=float) for number in numbers]
'''

ZONED = '''\
@np.errstate(all="ignore")
def fields(leg, argument, x, body=None, /, **parameters):
    """The fields at the coordinate `x`, at a point of the leg of that number.

    They are NaN where no zone has them. Name a `body` if several lie at the same coordinate.
    """
    return _solution(**parameters).fields(leg, argument, x, body, _FIELDS)


@np.errstate(all="ignore")
def zones(leg, argument, /, **parameters):
    """A list of the zones of all the leg's stages: "stage", "body", "state", "start" and "end".

    The last two are arrays, which are NaN where the argument lies in another stage.
    """
    return _solution(**parameters).zones(leg, argument, _ZONES)


@np.errstate(all="ignore")
def sections(leg, argument, /, **parameters):
    """Section forces, plastic deformations and hinge positions along the leg of that number."""
    return _solution(**parameters).follow(leg, argument, _SECTIONS, 1)


@np.errstate(all="ignore")
def results(**parameters):
    """The named states, such as "collapse" and "end_1", each with all its quantities."""
    solution = _solution(**parameters)
    return {name: solution.state(name, _SECTIONS) for name in solution.states}


@np.errstate(all="ignore")
def borders(leg, /, **parameters):
    """The argument of a leg at its start and at the end of each stage, along the first axis."""
    return _solution(**parameters).borders(leg)


@np.errstate(all="ignore")
def holds(**parameters):
    """Whether each parameter has the sign of its sample, and all conditions hold."""
    return _solution(**parameters).holds.copy()[()]


@np.errstate(all="ignore")
def _follow(leg, argument, /, **parameters):
    return _solution(**parameters).follow(leg, argument, _QUANTITIES, 0)
'''
