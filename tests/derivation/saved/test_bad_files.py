"""A file that cannot be trusted gives `InputError`, with its name and the cause."""

import contextlib
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import symplast as sp
from symplast.derivation.saved.document import MAX_BYTES, checksum, loads

STORED = Path(__file__).parent / "format_1"
TRUSS = (STORED / "three_bar_truss.json").read_bytes()


@pytest.fixture
def refuses(tmp_path):
    def check(content, cause):
        (tmp_path / "bad.json").write_bytes(content)
        with pytest.raises(sp.InputError, match=rf"bad\.json: .*{cause}"):
            sp.load(tmp_path / "bad.json")

    return check


def sealed(document):
    """The bytes of a changed document, with the checksum that another program could work out."""
    return json.dumps(document | {"checksum": checksum(document)}).encode()


def with_terms(*rows):
    return sealed(json.loads(TRUSS) | {"derivation": {"sample": []}, "terms": list(rows)})


X, NINE = ["symbol", "x", {}], ["number", "9", "1"]
FILES = {
    "the file is empty": b"",
    "cut short or damaged at line": TRUSS[:2000],
    "a model file is for read_model": b'title = "Truss"\n',
    "it is not JSON": b"\x80\x04\x95 a pickle",
    "is not JSON": b"[" * 100_000,
    'its "kind" is not': b"[1, 2]",
    "output of `derive --json`": b'{"format": 1, "stages": []}',
    "edited or damaged": TRUSS.replace(b'"250"', b'"260"'),
    "in format 2, .* up to format 1; upgrade": TRUSS.replace(b'"format": 1', b'"format": 2'),
    "not a version number": TRUSS.replace(b'"format": 1', b'"format": true'),
    "no term of the format": with_terms(["eval", "1 + 1"]),
    "number of an earlier term": with_terms(["sin", 0]),
    "cannot have these arguments": with_terms(["text", "1 + 1"], ["sin", 0]),
    "no assumption": with_terms(["symbol", "x", {"cls": True}]),
    "at most 4000 digits": with_terms(["number", "9" * 5000, "1"]),
    "as a power": with_terms(NINE, ["^", 0, 0], ["^", 0, 1]),
    "100,000 nodes": with_terms(X, *(["+", k, k] for k in range(60))),
    "100 levels": with_terms(X, *(["+", 0, k] for k in range(200))),
}


@pytest.mark.parametrize("cause", FILES)
def test_the_cause_is_named(cause, refuses):
    refuses(FILES[cause], cause)


def test_a_huge_file_is_refused(refuses):
    refuses(TRUSS + b" " * MAX_BYTES, "at most 20,000,000 bytes")


def test_a_key_of_a_later_release_names_that_release(refuses):
    document = json.loads(TRUSS) | {"symplast": "99.0"}
    document["derivation"]["stages"][0]["novelty"] = 1
    refuses(sealed(document), "stages.*does not know the key 'novelty'; Symplast '99.0' saved it")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b'"symbol","W"', b'"symbol","print(1)"', "name is no identifier"),
        (b'"argument":"W"', b'"argument":"W=print(1)"', "expected a name"),
        (b'["sin",', b'["function","print",{},', "unknown function cannot stand here"),
    ],
)
def test_text_cannot_reach_the_generated_code(old, new, cause, refuses):
    content = (STORED / "nakamura_column_mechanism.json").read_bytes() if b"sin" in old else TRUSS
    assert old in content
    refuses(sealed(json.loads(content.replace(old, new))), cause)


@pytest.mark.parametrize("path", ["no such file.json", ".", None, 0])
def test_what_is_no_file_is_bad_input(path):
    with pytest.raises(sp.InputError, match="cannot read the file"):
        sp.load(path)


def test_saving_needs_a_derivation_and_a_place(tmp_path):
    truss = loads(TRUSS)
    with pytest.raises(sp.InputError, match="only a Derivation can be saved, not a Model"):
        sp.save(truss.model, tmp_path / "model.json")
    with pytest.raises(sp.InputError, match="cannot write the file"):
        sp.save(truss, tmp_path / "no folder" / "derivation.json")


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(0, len(TRUSS) - 1), st.integers(0, 255))
def test_a_changed_byte_never_changes_the_derivation(place, byte):
    with contextlib.suppress(sp.InputError):
        assert loads(TRUSS[:place] + bytes([byte]) + TRUSS[place + 1 :]) == loads(TRUSS)


def places(part):
    """Each list or object in a document, with each of its keys."""
    if isinstance(part, dict | list):
        for key in part if isinstance(part, dict) else range(len(part)):
            yield part, key
            yield from places(part[key])


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.randoms(use_true_random=True))
def test_any_other_value_loads_or_is_bad_input(random):
    document = json.loads((STORED / "specimen.json").read_bytes())
    holder, key = random.choice(list(places(document)))
    holder[key] = random.choice([None, True, -1, 0, 5, 40, 10**30, 0.5, "", "a b", [], [[]], {}])
    with contextlib.suppress(sp.InputError):
        assert isinstance(loads(sealed(document)), sp.Derivation)
