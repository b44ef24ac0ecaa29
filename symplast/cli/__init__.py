"""The `symplast` command. SymPy and the rest load only once a command needs them."""

from collections.abc import Sequence

from symplast.cli.commands import app
from symplast.cli.console import escape_unprintable


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    escape_unprintable()
    try:
        app(args=arguments, prog_name="symplast")
    except SystemExit as stop:
        return int(stop.code or 0)
    return 0
