"""The model files and Python entries that ship with the package."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from symplast.model.file import read_model
from symplast.model.file.document import read_document
from symplast.model.script import Script, load_script, script_heading
from symplast.model.structure import Model

_PACKAGE = Path(__file__).resolve().parents[1]


def catalogue() -> "Catalogue":
    """The catalogue's entries by name. Each is read when it is asked for."""
    # A wheel has the folder inside the package; a checkout has it beside the package.
    installed = _PACKAGE / "derivations"
    return Catalogue(installed if installed.is_dir() else _PACKAGE.parent / "derivations")


class Catalogue(Mapping[str, Model | Script]):
    """A name is looked up among the folder's files, and never becomes a path."""

    def __init__(self, folder: Path) -> None:
        paths = [*folder.glob("*.toml"), *folder.glob("[!_]*.py")]
        self._paths = {path.stem: path for path in sorted(paths)}

    def heading(self, name: str) -> tuple[str, str]:
        """An entry's title and source. Nothing is run, and no formula is parsed."""
        if (path := self._paths[name]).suffix == ".py":
            return script_heading(path)
        document = read_document(path)
        return document.get("title", ""), document.get("source", "")

    def __getitem__(self, name: str) -> Model | Script:
        path = self._paths[name]
        return load_script(path) if path.suffix == ".py" else read_model(path)

    def __contains__(self, name: object) -> bool:
        return name in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)

    def __repr__(self) -> str:
        return f"<catalogue of {', '.join(self)}>"
