"""The model files that ship with the package."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from symplast.model.file import read_model
from symplast.model.structure import Model

_PACKAGE = Path(__file__).resolve().parents[1]


def catalogue() -> Mapping[str, Model]:
    """The catalogue's models by name. Each is read when it is asked for."""
    # A wheel has the folder inside the package; a checkout has it beside the package.
    installed = _PACKAGE / "derivations"
    return _Catalogue(installed if installed.is_dir() else _PACKAGE.parent / "derivations")


class _Catalogue(Mapping[str, Model]):
    def __init__(self, folder: Path) -> None:
        self._paths = {path.stem: path for path in sorted(folder.glob("*.toml"))}

    def __getitem__(self, name: str) -> Model:
        return read_model(self._paths[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)

    def __repr__(self) -> str:
        return f"<catalogue of {', '.join(self)}>"
