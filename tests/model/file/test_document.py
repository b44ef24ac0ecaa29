from decimal import Decimal

import pytest

from symplast.errors import InputError
from symplast.model.file.document import MAX_BYTES, read_document

TEXT = 'title = "Träger"\n[parameters]\n"σ_y" = 2.4\n'


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), *(("\ufeff", e) for e in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le"))],
)
def test_reads_a_file_as_editors_save_it(tmp_path, mark, encoding, newline):
    path = tmp_path / "model.toml"
    path.write_bytes((mark + TEXT.replace("\n", newline)).encode(encoding))
    assert read_document(path) == {"title": "Träger", "parameters": {"σ_y": Decimal("2.4")}}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('\ntitle = "Träger"'.encode("cp1252"), "line 2 is not UTF-8"),
        ("l = 1".encode("utf-16-le"), "save the file as UTF-8"),
        (b"l = 1\nl = 2\n", "not valid TOML.*line 2"),
        (b"B = [2*l, 0]", "formulas need quotes"),
        ("l\u00a0= 2".encode(), "no-break"),
        (b"l = 2,5", "decimal mark is a point"),
        ("σ_y = 250".encode(), "not plain ASCII needs quotes"),
        ("title = “Truss”".encode(), "straight quotes"),
        (b"l = " + b"[" * 10_000 + b"]" * 10_000, "nested too deep|not valid TOML"),
        (b"l = " + b"9" * 10_000, "too many digits"),
        (b"#" * (MAX_BYTES + 1), "at most"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_refuses_with_the_file_and_the_cause(tmp_path, content, cause):
    path = tmp_path / "model.toml"
    path.write_bytes(content)
    with pytest.raises(InputError, match=rf"(?s)model\.toml: .*({cause})"):
        read_document(path)


@pytest.mark.parametrize("name", ["absent.toml", "."])
def test_refuses_what_cannot_be_opened(tmp_path, name):
    with pytest.raises(InputError, match="cannot read the file"):
        read_document(tmp_path / name)
