"""Files that users have stored must open in every later release.

Never change or write again a file in `format_1`. If one fails here, the code is wrong. A new key or
kind of term gets a new file.
"""

import json
import math
from dataclasses import fields
from pathlib import Path
from typing import get_args

import pytest

import symplast as sp
from symplast import derivation, model
from symplast.derivation.saved import codecs, dumps, kinds, layout
from symplast.model.analyses import Analysis
from tests.derivation.saved.specimen import specimen, with_findings

STORED = Path(__file__).parent / "format_1"


def stored(name):
    return json.loads((STORED / f"{name}.json").read_bytes())


def within(codec):
    """The codecs that a codec is made of, and itself."""
    yield codec
    for part in vars(codec).values():
        for inner in part.values() if isinstance(part, dict) else [part]:
            if type(inner).__module__ == codecs.__name__:
                yield from within(inner)


def objects(part):
    if isinstance(part, dict):
        yield part
    if isinstance(part, dict | list):
        for entry in part.values() if isinstance(part, dict) else part:
            yield from objects(entry)


RECORDS = {codec for codec in within(layout.DERIVATION) if isinstance(codec, codecs.Record)}


def test_a_stored_truss_gives_its_collapse_load_and_verifies():
    truss = sp.load(STORED / "three_bar_truss.json")
    assert sp.evaluate(truss)["W"] == pytest.approx((1 + math.sqrt(2)) * 100 * 250, rel=1e-14)
    assert truss.model.published
    assert sp.verify(truss, points=0).ok


def test_a_stored_column_has_its_zones_and_verifies():
    column = sp.load(STORED / "nakamura_column_mechanism.json")
    # On the mechanism line, q - n*delta = (1 + n)*h/2.
    assert sp.evaluate(column)["q"] == pytest.approx(0.75 * 0.04 - 0.25 * 0.03, rel=1e-14)
    assert column.stages[0].zones
    assert sp.verify(column, points=0).ok


def test_every_key_and_term_means_what_it_meant():
    assert sp.load(STORED / "specimen.json") == specimen()
    assert sp.load(STORED / "findings.json") == with_findings()


def test_what_is_written_is_still_format_1():
    now, then = json.loads(dumps(specimen())), stored("specimen")
    assert now.keys() == then.keys()
    assert (now["kind"], now["format"]) == ("Symplast derivation", 1)
    assert [list(x) for x in objects(now["derivation"])] == [
        list(x) for x in objects(then["derivation"])
    ]


def test_each_key_and_kind_stands_in_a_stored_file():
    documents = [stored(path.stem) for path in STORED.glob("*.json")]
    terms = {row[0] for document in documents for row in document["terms"]}
    assert terms >= {*kinds.CONSTANTS, *kinds.COMPOUNDS}
    found = [x for document in documents for x in objects(document["derivation"])]
    choices = [codec for codec in within(layout.DERIVATION) if isinstance(codec, codecs.OneOf)]
    assert {x.get("kind") for x in found} >= {name for one in choices for name in one.records}
    for record in RECORDS:
        fitting = [x for x in found if x.keys() - {"kind"} <= record.keys.keys()]
        assert {key for x in fitting for key in x} >= record.keys.keys(), record.kind


def test_each_field_and_class_has_its_place_in_the_format():
    for record in RECORDS:
        assert record.keys.keys() == {field.name for field in fields(record.kind)}, record.kind
    unions = model.Material, model.Section, model.Member, model.Load, derivation.Entry
    unions += (Analysis,)
    assert {record.kind for record in RECORDS} >= {kind for x in unions for kind in get_args(x)}
