"""A figure as the bytes of a file."""

import io
from typing import TYPE_CHECKING, Any

from symplast.export.figures.style import style
from symplast.export.signature import SIGNATURE
from symplast.model.messages import require_known

if TYPE_CHECKING:
    from matplotlib.figure import Figure

METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"Creator": SIGNATURE, "CreationDate": None},
    "svg": {"Creator": SIGNATURE, "Date": None},
    "png": {"Software": SIGNATURE},
}


def render(figure: "Figure", suffix: str) -> bytes:
    """The figure as a signed file, "pdf", "svg" or "png", that is the same on every run."""
    require_known(suffix, METADATA, "file format")
    file = io.BytesIO()
    with style():
        figure.savefig(file, format=suffix, metadata=METADATA[suffix])
    return file.getvalue()
