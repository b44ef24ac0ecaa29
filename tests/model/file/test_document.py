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


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_comment_may_be_in_any_code_page(tmp_path, encoding):
    path = tmp_path / "model.toml"
    path.write_bytes("title = “Träger #1” ".encode(encoding) + "# トラス、".encode("cp932"))
    assert read_document(path) == {"title": "Träger #1"}


def test_a_name_in_a_doubtful_code_page_is_shown_as_it_was_read(tmp_path):
    path = tmp_path / "model.toml"
    path.write_bytes('[parameters]\n"σ_y" = 250'.encode("cp1253"))
    with pytest.warns(UnicodeWarning, match=r"model\.toml is not UTF-8.* line 2 .*ó_y"):
        assert read_document(path) == {"parameters": {"ó_y": 250}}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\n", "is empty"),
        (b"{\\rtf1\\ansi l = 1}", "rich text"),
        (b"PK\x03\x04\x14\0\0\0\0\0", "not a text file"),
        ('title = "トラス、"'.encode("cp932"), "line 1 is neither UTF-8 nor"),
        (b"l = 1\nl = 2\n", "not valid TOML.*line 2"),
        (b"B = [2*l, 0]", "formulas need quotes"),
        (b"l = 200 000  # mm", "thousands are written"),
        (b"l = 2,5", "decimal mark is a point"),
        ("title = “Truss\nl = 1".encode(), "quote is not closed"),
        ("nodes = [“A” “B”]".encode(), "not valid TOML"),
        (b'\ns = "\\sigma_y"', r"line 2: in double quotes \\sigma_y is not valid. Single quotes"),
        (b's = "\\theta"', r"\\theta becomes a control character and 'heta'"),
        (b's = """\n\n\\beta"""', r"line 3: .*\\beta becomes"),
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
