"""The two ways in which Symplast declines to answer."""

from typing import Any


class SymplastError(Exception):
    """Base of the errors whose message is meant for the user."""


class InputError(SymplastError):
    """The model or the request is wrong. The message names the table, the key and the cause."""


class OutOfReach(SymplastError):
    """The model is valid, but has no closed form or lies past a stated limit.

    `partial` is the `Derivation` of the stages up to there, or None if there are none.
    """

    def __init__(self, message: str, partial: Any = None) -> None:
        super().__init__(message)
        self.partial = partial
