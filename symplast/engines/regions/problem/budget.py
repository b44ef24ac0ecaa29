"""A limit on the work of SymPy's general routines, which may otherwise never return."""

import sys
from collections.abc import Callable

import sympy

CALLS = 3_000_000


class _Spent(BaseException):
    """No `Exception`, which SymPy would catch on its way to the next method."""


def within_budget(work: Callable[[], sympy.Basic], calls: int = CALLS) -> sympy.Basic | None:
    """The result, or None if SymPy gives up or takes too many steps.

    Calls are counted and not seconds, so that a slower machine gets the same answer.
    """
    outer = sys.gettrace()

    def count(*_: object) -> None:
        nonlocal calls
        if (calls := calls - 1) < 0:
            raise _Spent

    sys.settrace(count)
    try:
        return work()
    except (_Spent, NotImplementedError, ValueError, TypeError, RecursionError):
        return None
    finally:
        sys.settrace(outer)
