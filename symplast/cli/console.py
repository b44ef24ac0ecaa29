"""What a command prints, and the status with which it ends."""

import io
import json
import logging
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any, NoReturn, TextIO

import typer

import symplast


class Status(IntEnum):
    CHECK_FAILED = 1
    BAD_INPUT = 2
    OUT_OF_REACH = 3
    DEFECT = 70
    INTERRUPTED = 130


def escape_unprintable() -> None:
    """Let a terminal that lacks Greek show an escape for it, rather than fail."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(text: str) -> None:
    _write(text, sys.stdout)


def show_json(document: dict[str, Any]) -> None:
    show(json.dumps(_finite(document), indent=2))


def _finite(part: Any) -> Any:
    """JSON has no infinity and no NaN: they become null."""
    if isinstance(part, dict):
        return {key: _finite(entry) for key, entry in part.items()}
    if isinstance(part, list | tuple):
        return [_finite(entry) for entry in part]
    return None if isinstance(part, float) and not math.isfinite(part) else part


def _write(text: str, stream: TextIO | None) -> None:
    if stream is None:
        return
    try:
        print(text.rstrip("\n"), file=stream, flush=True)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. The files and the status are still due.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def stop(status: Status, message: str) -> NoReturn:
    _write(f"symplast: {message}", sys.stderr)
    raise typer.Exit(status)


@contextmanager
def reporting_errors(as_json: bool) -> Iterator[None]:
    """Show warnings, and end with a message and a status in place of a traceback."""
    log, handler = logging.getLogger("symplast"), _Warnings()
    log.addHandler(handler)
    try:
        yield
    except typer.Exit:
        raise
    except (Exception, KeyboardInterrupt) as error:
        if os.environ.get("SYMPLAST_TRACEBACK"):
            raise
        status, message = _diagnosis(error)
        if as_json:
            show_json({"error": message, "status": status})
        stop(status, message)
    finally:
        log.removeHandler(handler)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _write(f"symplast: {record.getMessage()}", sys.stderr)


def _diagnosis(error: BaseException) -> tuple[Status, str]:
    match error:
        case symplast.InputError() | OSError():
            return Status.BAD_INPUT, str(error)
        case symplast.OutOfReach():
            return Status.OUT_OF_REACH, str(error)
        case MemoryError():
            return Status.OUT_OF_REACH, "out of memory; write some parameters as numbers"
        case KeyboardInterrupt():
            return Status.INTERRUPTED, "interrupted"
    return Status.DEFECT, (
        f"internal error, {type(error).__name__}: {error}\n"
        "This is a defect of Symplast. Set SYMPLAST_TRACEBACK=1 to see where it arose."
    )
