import pickle
import random

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import boghum


def make_texts(count):
    rng = random.Random(3)
    parts = ["كى", "تاب", "نى", " ", "A", "🌞", "\ue001", "\ue123", "\0"]
    return ["".join(rng.choices(parts, k=rng.randrange(9))) for _ in range(count)]


def test_a_column_is_encoded_matched_and_decoded_as_plain_text_would_be():
    table, texts = boghum.Table.builtin("ug"), [None, *make_texts(20_000), None]
    blobs = table.encode_arrow(pa.array(["cut", *texts]).slice(1))
    assert blobs.to_pylist() == [text if text is None else table.encode(text) for text in texts]
    assert table.decode_arrow(blobs).to_pylist() == texts
    for pattern in ("ىتا", "\ue123", "بنى 🌞"):
        matcher = table.matcher(pattern)
        wanted = [text if text is None else pattern in text for text in texts]
        assert matcher.match_arrow(blobs).to_pylist() == wanted
        assert [matcher.is_match(blob) for blob in blobs.to_pylist()[1:-1]] == wanted[1:-1]


@pytest.mark.parametrize("make", [list, pd.Series, pl.Series, lambda it: pa.chunked_array([it])])
def test_each_library_s_column(make):
    table = boghum.Table.builtin("ug")
    blobs = table.encode_arrow(make(["كىتاب", "Su"])).to_pylist()
    assert len(blobs[0]) < len("كىتاب".encode())
    assert table.decode_arrow(make(blobs)).to_pylist() == ["كىتاب", "Su"]
    assert table.matcher("su", ignore_case=True).match_arrow(make(blobs)).to_pylist() == [
        False,
        True,
    ]


def test_a_trained_table_is_saved_and_sent(tmp_path):
    text = "zorblax quindle"
    table = boghum.Table.train([text] * 200, lang="und")
    assert len(table.encode(text)) < len(boghum.Table.builtin("ug").encode(text))
    (tmp_path / "t.tsv").write_text(table.to_tsv(), encoding="utf-8", newline="")
    for copy in (boghum.Table.load(tmp_path / "t.tsv"), pickle.loads(pickle.dumps(table))):
        assert copy.decode(memoryview(table.encode(text))) == text
    builtin = boghum.Table.builtin("kk")
    assert pickle.loads(pickle.dumps(builtin)).to_tsv() == builtin.to_tsv()


def test_bad_tables_and_blobs_are_refused():
    table = boghum.Table.builtin("ug")
    for kind, call in [
        (boghum.TableError, lambda: boghum.Table.builtin("xx")),
        (boghum.TableError, lambda: boghum.Table.builtin("ug-b12")),
        (boghum.InputError, lambda: table.decode(b"odd")),
        (boghum.InputError, lambda: table.matcher("a").match_arrow([b"odd"])),
        (boghum.DamagedError, lambda: table.decode(b"\x00\xd8")),
    ]:
        with pytest.raises(kind):
            call()
