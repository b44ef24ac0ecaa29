import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symplast.errors import InputError
from symplast.model.encoding import decode

TEXT = "Träger 中\nσ_y = 250\n"
UNICODE = ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


def without_comments(text):
    return re.sub("#.*", "", text)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", UNICODE)
def test_reads_unicode_with_or_without_a_mark(encoding, mark, newline):
    assert decode((mark + TEXT.replace("\n", newline)).encode(encoding)) == TEXT


def test_drops_what_joining_files_leaves_and_composes_accents():
    assert decode("\ufeffa\n\ufeffTra\u0308ger\n\x1a".encode()) == "a\nTräger\n"


@pytest.mark.parametrize(
    "text",
    ["Träger für Größe", "Poutre encastrée", "“Kohl’s” – 2×l", "N/mm², mm³, µm, 30°", "1\xa0000"],
)
def test_reads_windows_text_that_has_one_reading(text):
    assert decode(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("σ_y", "cp1253"),
        ("Δl", "cp1253"),
        ("δmax", "cp1253"),
        ("Ферма", "cp1251"),
        ("materiał", "cp1250"),
        ("příhrada", "cp1250"),
        ("桁架", "gbk"),
        ("Träger", "mac-roman"),
        ("Träger", "cp850"),
    ],
)
def test_another_code_page_is_never_misread_in_silence(text, encoding):
    with pytest.warns(UnicodeWarning, match=r"a\.txt is not UTF-8.* line 2 '.*save the file as"):
        decode(f"first\n{text}\n".encode(encoding), "a.txt")


def test_bytes_that_do_not_matter_leave_the_rest_as_utf_8():
    content = "σ_y = 250 ".encode() + "# Ферма Ѓ\n".encode("cp1251")
    assert without_comments(decode(content, meaningful=without_comments)) == "σ_y = 250 \n"


def test_bytes_that_do_not_matter_raise_no_doubt_about_the_rest():
    content = "Träger ".encode("cp1252") + "# Ферма Ѓ\n".encode("cp1251")
    assert without_comments(decode(content, meaningful=without_comments)) == "Träger \n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a\nトラス、".encode("cp932"), "line 2 is neither UTF-8 nor Windows-1252"),
        ("a\nb".encode("utf-16")[:-1], "starts as UTF-16, but line 2 is not"),
        (b"PK\x03\x04\x14\0\0\0\0\0\x08\0", "not a text file"),
    ],
)
def test_refuses_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        decode(content)


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.binary(max_size=24))
def test_any_bytes_are_text_or_an_input_error(content):
    try:
        text = decode(content)
    except InputError:
        return
    assert not {0, 13} & set(text.encode())
