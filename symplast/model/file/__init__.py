"""The model file: bytes to TOML (`document`), to typed tables (`schema`), to a Model."""

from os import PathLike

from symplast.model.structure import Model


def read_model(path: str | PathLike[str]) -> Model:
    """Read a model file. Raises `InputError`, or `OutOfReach` for an analysis that is not built."""
    # Imported here so that a model built in Python does not wait for pydantic.
    from symplast.model.file.document import read_document
    from symplast.model.file.reader import build_model
    from symplast.model.file.schema import check_tables

    return build_model(check_tables(read_document(path)))
