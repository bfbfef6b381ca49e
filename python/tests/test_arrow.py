import random
from datetime import UTC, date, datetime
from decimal import Decimal

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import boghum

pytestmark = pytest.mark.filterwarnings("error::boghum.InputWarning")

WHEN = datetime(2024, 3, 1, 9, 30, tzinfo=UTC)
ROWS = [
    {"id": "1", "text": "بۇ كىتاب", "sender": "Aygül", "chat": "a", "date": WHEN},
    {
        "id": "2",
        "text": "a text of more than twelve bytes",
        "sender": None,
        "chat": "",
        "date": None,
    },
    {"id": "3", "text": "", "sender": "Erkin", "chat": None, "date": WHEN},
]


def stored(table, **names):
    archive = boghum.Archive.in_memory()
    with archive.writer() as writer:
        writer.add_arrow(table, **names)
    return archive


def rows(archive):
    return archive.to_arrow().drop_columns("fields").to_pylist()


def through_parquet(table):
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink)
    return pq.ParquetFile(pa.BufferReader(sink.getvalue())).iter_batches(2)


@pytest.mark.parametrize(
    "convert",
    [
        lambda table: table,
        lambda table: table.to_batches()[0],
        lambda table: table.to_reader(1),
        lambda table: table.to_pandas(),
        lambda table: table.to_pandas().set_axis([5, 3, 4]).astype({"sender": "category"}),
        lambda table: table.to_pandas().set_index("date"),
        lambda table: pl.from_arrow(table),
        lambda table: pl.from_arrow(table).cast({"chat": pl.Categorical, "id": pl.Int8}),
        lambda table: duckdb.from_arrow(table),
        through_parquet,
    ],
)
def test_each_library_s_table_goes_in_and_comes_back(convert):
    archive = stored(convert(pa.Table.from_pylist(ROWS)))
    assert rows(archive) == ROWS
    assert archive.to_arrow()["fields"].null_count == 3


def test_slices_and_nulls_across_batches_match_adding_one_by_one(archive):
    rng = random.Random(5)

    def sometimes(value):
        return value if rng.random() < 0.8 else None

    given = [
        {
            "text": sometimes("سۇ" * rng.randrange(4)),
            "id": sometimes(str(number)),
            "sender": sometimes(f"s{rng.randrange(9)}"),
            "date": sometimes(datetime.fromtimestamp(rng.randrange(-(10**9), 10**9), UTC)),
        }
        for number in range(70_000)
    ]
    with archive.writer() as writer:
        for row in given[13:-5]:
            if row["text"] is not None:
                writer.add(**row)
    bulk = boghum.Archive.in_memory()
    with bulk.writer() as writer:
        writer.add_arrow(pa.Table.from_pylist(given).slice(13, len(given) - 18))
        writer.add_arrow(pa.Table.from_pylist(given))
    assert bulk.count + writer.summary.without_text == 2 * len(given) - 18
    table = bulk.to_arrow()
    table.validate(full=True)
    assert table.num_rows == bulk.count > 1 << 16
    assert table.slice(0, archive.count).equals(archive.to_arrow())
    hits = bulk.grep("").top(None)
    assert table["date"].to_pylist() == [hit.date for hit in hits]
    assert table["sender"].to_pylist() == [hit.sender for hit in hits]


@pytest.mark.parametrize(
    "dates",
    [
        pa.array([WHEN], pa.timestamp("s", "Asia/Urumqi")),
        pa.array([WHEN.replace(tzinfo=None)], pa.timestamp("ns")),
        ["2024-03-01T15:30:00+06:00", "2024-03-01 09:30", "2024-03-01T09:30:00.000000001Z"],
    ],
)
def test_dates_of_each_type(dates):
    archive = stored(pa.table({"text": ["a"] * len(dates), "date": dates}))
    assert {row["date"] for row in rows(archive)} == {WHEN}


def test_columns_are_named_and_numbers_become_ids():
    frame = pd.DataFrame({"body": ["a", "b"], "ID": [12345678901234, None], "text": ["x", "y"]})
    frame = frame.assign(day=[date(2024, 3, 1), None], who=["Ana", "Ben"])
    first, second = stored(frame, text_field="body", date_field="day", from_field="who").grep("")
    assert (first.text, first.id, first.sender, second.id) == ("a", "12345678901234", "Ana", "2")
    assert (first.date, first.fields) == (datetime(2024, 3, 1, tzinfo=UTC), {"source_text": "x"})


def test_other_columns_are_fields_and_survive_a_round_trip():
    others = {
        "to": ['A "b"\n', None],
        "n": [1, -2],
        "x": [1.5e300, float("nan")],
        "ok": [True, None],
        "price": [Decimal("1.50"), None],
        "day": [date(2024, 3, 1), None],
        "tags": [["a", None], []],
        "more": [{"at": date(2024, 3, 1), "x": float("inf")}, None],
    }
    archive = stored(pa.table({"text": ["a", "b"], **others}))
    first = {"to": 'A "b"\n', "n": 1, "x": 1.5e300, "ok": True, "price": 1.5, "day": "2024-03-01"}
    first |= {"tags": ["a", None], "more": {"at": "2024-03-01", "x": None}}
    assert [hit.fields for hit in archive.grep("")] == [first, {"n": -2, "tags": []}]
    assert archive.search("field.n:=1").count == 1
    assert stored(archive.to_arrow()).to_arrow().equals(archive.to_arrow())
    [hit] = stored(pa.table({"text": ["a"], "fields": ["wheat"]})).grep("")
    assert hit.fields == {"fields": "wheat"}


def test_found_hits_are_a_table_in_their_order():
    archive = stored(pa.table({"text": ["kitablar", "su", "kitab"]}))
    found = archive.search("kitab")
    table = found.to_arrow()
    assert table.column_names == ["id", "text", "sender", "chat", "date", "fields", "score"]
    assert table["score"].to_pylist() == [hit.score for hit in found]
    assert pl.from_arrow(table)["id"].to_list() == ["3", "1"]
    assert found.to_arrow(1, sort="oldest").to_pandas()["id"].tolist() == ["1"]
    assert archive.search("chay").to_arrow().schema == table.schema


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"body": ["a"]}, "text_field=.*'body'"),
        ({"text": [1]}, "column 'text': it holds int64"),
        ({"text": [b"\xff"]}, "column 'text'"),
        ({"text": ["a"], "date": ["soon"]}, "column 'date'.*soon"),
        ({"text": ["a"], "date": [1710711000]}, "make timestamps"),
        ({"text": ["a", "b"], "date": pa.array([0, 1 << 50], pa.timestamp("s"))}, "row 1: .*9999"),
        ({"text": ["a"], "sender": [["b"]]}, "column 'sender'"),
    ],
)
def test_a_bad_table_is_refused_and_undoes_the_writer(archive, columns, cause):
    writer = archive.writer()
    writer.add("earlier")
    with pytest.raises(boghum.InputError, match=cause):
        writer.add_arrow(pa.table(columns))
    with pytest.raises(boghum.InputError, match="has ended"):
        writer.commit()
    assert archive.count == 0


@pytest.mark.parametrize("thing", [None, "text", {"text": ["a"]}])
def test_what_is_no_table_is_a_type_error(thing):
    with pytest.raises(TypeError, match="expected Arrow's table"):
        stored(thing)


@pytest.mark.parametrize("ids", [[7, 8, 9], [30, 20, 10], [7, 8, 11]])
def test_a_named_index_is_a_column_even_if_it_is_a_range(ids):
    frame = pd.DataFrame({"id": ids, "text": ["a", "b", "c"]})
    for given in (
        frame.set_index("id"),
        frame.set_index("id", drop=False),
        [frame.set_index("id")[:1], frame.set_index("id")[1:]],
    ):
        hits = stored(given).grep("")
        assert [(hit.id, hit.fields) for hit in hits] == [(str(it), {}) for it in ids]
    numbered = frame.set_axis(pd.RangeIndex(4, 7, name="row"))
    assert [hit.fields["row"] for hit in stored(numbered).grep("")] == [4, 5, 6]


def test_an_index_that_pandas_left_out_of_a_table_is_reported():
    frame = pd.DataFrame({"text": ["a", "b", "c"]}, pd.RangeIndex(7, 10, name="id"))
    for table in (pa.table(frame), through_parquet(pa.table(frame))):
        with pytest.warns(boghum.InputWarning, match=r"column 'id'.*reset_index.*it$"):
            stored(table)


def test_integers_among_which_one_is_missing_keep_their_digits():
    numbers = [98765432109, None, -1001234567890, 2**53 - 1]
    frame = pd.DataFrame({"text": list("abcd"), "peer": numbers, "chat": numbers})
    archive = stored(frame.assign(mixed=[0.25, 98765432109, 1e300, None]))
    assert archive.search("field.peer:=98765432109").count == 1
    assert [hit.chat for hit in archive.grep("")] == [it and str(it) for it in numbers]
    assert archive.to_arrow()["fields"].to_pylist() == [
        '{"peer":98765432109,"mixed":0.25}',
        '{"mixed":98765432109}',
        '{"peer":-1001234567890,"mixed":1e+300}',
        '{"peer":9007199254740991}',
    ]


@pytest.mark.parametrize(
    "floats",
    [
        pa.array([None, float(2**53 + 1)]),
        pa.array([5.0, -1.2e18]),
        pa.array([None, 123456789.0], pa.float32()),
    ],
)
def test_a_rounded_number_is_refused_as_a_name_and_reported_in_a_field(archive, floats):
    for name in ("id", "sender", "chat"):
        with pytest.raises(boghum.InputError, match=f"column '{name}'.*too large for a float"):
            stored(pa.table({"text": ["a", "b"], name: floats}))
    warning = pytest.warns(boghum.InputWarning, match="column 'peer'.*too large for a float")
    with warning, archive.writer() as writer:
        writer.add_arrow(pa.concat_tables([pa.table({"text": ["a", "b"], "peer": floats})] * 2))
    assert (writer.summary.added, writer.summary.flaws) == (4, 1)


@pytest.mark.parametrize(
    ("unit", "zone", "written"),
    [
        ("s", "+08:00", "2024-03-01 17:30:00+0800"),
        ("ms", "-03:30", "2024-03-01 06:00:00.000-0330"),
        ("us", "-00:30", "2024-03-01 09:00:00.000000-0030"),
        ("ns", "+00:00", "2024-03-01 09:30:00.000000000+0000"),
        ("s", "Asia/Urumqi", "2024-03-01 15:30:00+0600"),
    ],
)
def test_timestamps_in_any_zone_are_dates_and_fields(unit, zone, written):
    moments = pa.array([WHEN, None], pa.timestamp(unit, zone))
    table = pa.table({"text": ["a", "b"], "date": moments, "edited": moments, "id": moments})
    first, second = stored(table).grep("")
    assert (first.date, first.id, first.fields) == (WHEN, written, {"edited": written})
    assert (second.date, second.fields) == (None, {})
