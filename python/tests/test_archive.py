import copy
import dataclasses
import doctest
import errno
import pickle
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta, timezone

import pytest

import boghum
from boghum import Query

WHEN = datetime(2024, 3, 1, 23, 30, 0, 123456, tzinfo=UTC)


@pytest.fixture
def chats(archive):
    with archive.writer() as writer:
        writer.add("🌞 بۇ كىتابنى ئوقۇدۇم", id="7", sender="Aygül", chat="Book club", date=WHEN)
        writer.add("kitab bar, KITAB", id=8, sender="Erkin", chat="Work", date=WHEN + timedelta(1))
        writer.add("chay OR su", chat="Work", fields={"tags": ["a", 1], "to": "Ana"})
    return archive


def ids(hits):
    return [hit.id for hit in hits]


def test_a_hit_has_its_message_and_ranges_in_the_python_string(chats):
    found = chats.search("kitab")
    latin, arabic = found.top(10)
    assert (found.count, chats.count, latin.id, latin.ranges) == (2, 3, "8", [(0, 5), (11, 16)])
    assert (arabic.id, arabic.sender, arabic.chat, arabic.date) == ("7", "Aygül", "Book club", WHEN)
    assert [arabic.text[start:end] for start, end in arabic.ranges] == ["كىتابنى"]
    assert latin.score > arabic.score > 0
    assert pickle.loads(pickle.dumps(arabic)) == arabic
    [bare] = chats.search("chay")
    assert (bare.id, bare.sender, bare.date) == ("3", None, None)
    assert bare.fields == {"tags": ["a", 1], "to": "Ana"}


def test_a_hit_is_a_frozen_dataclass_before_any_of_it_is_read(chats):
    def unread():
        return chats.search("chay").top()[0]

    values = dataclasses.asdict(unread())
    assert (values["text"], values["ranges"], values["shard"]) == ("chay OR su", [(0, 4)], 0)
    made = boghum.Hit(**values)
    assert unread() == made == copy.copy(unread()) == pickle.loads(pickle.dumps(unread()))
    assert repr(unread()) == repr(made)
    assert dataclasses.replace(unread(), text="su").text == "su"
    hit = unread()
    with pytest.raises(dataclasses.FrozenInstanceError):
        hit.text = "su"
    assert hit.fields is hit.fields


def test_dates_come_back_from_either_end_of_time(archive, tmp_path):
    dates = ["0000-06-01T00:00:00.5Z", "1969-12-31T23:59:59.25Z", "9999-12-30T00:00:00.000001Z"]
    path = tmp_path / "dates.jsonl"
    path.write_text(f'{{"text": "a", "date": "{dates[0]}"}}\n')
    wanted = [datetime.fromisoformat(text) for text in dates[1:]]
    with archive.writer() as writer:
        writer.import_path(path)
        for moment in wanted:
            writer.add("a", date=moment)
    assert [hit.date for hit in archive.grep("a")] == [datetime.min.replace(tzinfo=UTC), *wanted]


def test_a_long_text_has_its_ranges(archive):
    with archive.writer() as writer:
        writer.add("سۇ " * 50_000 + "chay")
    assert archive.search("chay").top()[0].ranges == [(150_000, 150_004)]


@pytest.mark.filterwarnings("error")
def test_a_missing_index_gives_a_warning_with_what_mends_it(tmp_path):
    with boghum.Archive.create(tmp_path).writer() as writer:
        writer.add("kitab")
    shutil.rmtree(tmp_path / "index")
    with pytest.warns(boghum.IndexWarning, match=r"archive.writer\(\).commit\(\)"):
        archive = boghum.Archive.open(tmp_path)
    assert archive.search("kitab").top()[0].text == "kitab"
    archive.writer().commit()
    boghum.Archive.open(tmp_path)


def test_hits_are_sorted_limited_and_counted(chats):
    found = chats.search(Query.everything())
    assert ids(found.top(sort="date")) == ["8", "7", "3"]
    assert ids(found.top(2, sort="oldest")) == ["7", "8"]
    assert (found.top(0), len(found.top(10**30))) == ([], 3)
    assert list(found.count_by_chat().items()) == [("Work", 2), ("Book club", 1)]
    assert found.count_by_sender() == {"Aygül": 1, "Erkin": 1}
    assert found.count_by_day() == {date(2024, 3, 1): 1, date(2024, 3, 2): 1}
    assert found.count_by_day(tz="+06:00") == {date(2024, 3, 2): 1, date(2024, 3, 3): 1}


@pytest.mark.parametrize(
    ("query", "wanted"),
    [
        (Query.words('"chay OR ('), ["3"]),
        (Query.any("chay kitab"), ["3", "7", "8"]),
        (Query.phrase("kitab bar"), ["8"]),
        (Query.chat("Work") & ~Query.sender("Erkin"), ["3"]),
        (Query.id("7") | Query.field("tags", "a"), ["3", "7"]),
        (Query.dates(WHEN, WHEN + timedelta(1)), ["7"]),
        (Query.dates(end=WHEN.replace(tzinfo=None)), []),
        (Query.parse("date:2024-03-02"), ["8"]),
        (Query.parse("date:2024-03-02", tz="+06:00"), ["7"]),
    ],
)
def test_queries_are_built_from_parts(chats, query, wanted):
    assert sorted(ids(chats.search(query))) == wanted


def test_grep_finds_exact_strings(chats):
    assert chats.grep("نى ئوق").count == 1
    assert chats.grep("نى ئوق").top()[0].ranges == [(10, 16)]
    assert ids(chats.grep(["su", "bar"])) == ["8", "3"]
    assert ids(chats.grep(["su", "bar"]).top(1)) == ["8"]
    assert ids(chats.grep("a", where="from:Erkin")) == ["8"]
    assert ids(chats.grep("^CH.Y", regex=True, ignore_case=True)) == ["3"]
    assert ids(chats.grep("kita", whole_word=True)) == []
    assert ids(chats.grep("a", invert=True)) == ["7"]


def test_dates_keep_their_moment(archive):
    east = datetime(1960, 1, 1, 0, 0, 0, 1, tzinfo=timezone(timedelta(hours=6)))
    with archive.writer() as writer:
        for moment in (east, datetime(2024, 1, 1), datetime.min):
            writer.add("a", date=moment)
    wanted = [east, datetime(2024, 1, 1, tzinfo=UTC), datetime.min.replace(tzinfo=UTC)]
    assert [hit.date for hit in archive.grep("a")] == wanted


def test_an_archive_is_opened_again_from_any_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    made = boghum.Archive.create("a", lang="tr")
    monkeypatch.chdir(tmp_path.parent)
    with made.writer() as writer:
        writer.add("kitaplar")
    opened = boghum.Archive.open(tmp_path / "a")
    assert (opened.lang, opened.path, opened.search("kitap").count) == ("tr", tmp_path / "a", 1)


def test_an_exception_undoes_the_writer_and_frees_the_archive(chats):
    with pytest.raises(KeyError), chats.writer() as writer:
        writer.add("lost")
        assert writer.delete("kitab") == 2
        with pytest.raises(boghum.LockedError):
            chats.writer()
        raise KeyError
    assert (chats.count, writer.summary) == (3, None)
    with pytest.raises(boghum.InputError, match="has ended"):
        writer.add("late")
    with chats.writer() as writer:
        writer.delete("kitab")
        assert writer.commit(compact=True) == boghum.Summary(deleted=2)
    assert chats.count == 1


def test_importing_again_adds_nothing(archive, write_chats):
    path = write_chats("a.jsonl", 50)
    for keep, added, duplicates in [(False, 50, 0), (False, 0, 50), (True, 50, 0)]:
        with archive.writer(keep_duplicates=keep) as writer:
            writer.import_path(path)
        assert writer.summary == boghum.Summary(added=added, duplicates=duplicates)


def test_a_bad_input_names_its_place_and_cannot_be_half_committed(archive, tmp_path):
    path = tmp_path / "a.jsonl"
    path.write_text('{"words": "a"}\n{"words": oops}\n{"words": "b"}\n')
    with pytest.raises(boghum.InputError, match="has ended"), archive.writer() as writer:
        with pytest.raises(boghum.InputError, match="skip_bad=True") as caught:
            writer.import_path(path, text_field="words")
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.file, error.line, error.is_committed) == (str(path), 2, False)
    assert archive.count == 0
    with pytest.warns(boghum.InputWarning, match="a.jsonl:2: "), archive.writer() as writer:
        writer.import_path(path, text_field="words", skip_bad=True)
    assert (archive.count, writer.summary.unreadable) == (2, 1)


def test_errors_have_their_types(chats, tmp_path):
    with pytest.raises(boghum.QueryError) as caught:
        chats.search("كىتاب )")
    assert caught.value.position == 6
    with pytest.raises(boghum.FileError, match="gone") as caught, chats.writer() as writer:
        writer.import_path(tmp_path / "gone")
    assert pickle.loads(pickle.dumps(caught.value)).errno == errno.ENOENT
    boghum.Archive.create(tmp_path / "a")
    (tmp_path / "a" / "boghum.manifest").write_bytes(b"\0" * 100)
    writer = chats.writer()
    for kind, call in [
        (boghum.DamagedError, lambda: boghum.Archive.open(tmp_path / "a")),
        (boghum.FileError, lambda: boghum.Archive.create(tmp_path)),
        (boghum.Error, lambda: boghum.Archive.open(tmp_path / "gone")),
        (boghum.InputError, lambda: boghum.Archive.in_memory("xx")),
        (boghum.InputError, lambda: chats.search("a").top(-1)),
        (boghum.InputError, lambda: chats.search("a").top(sort="best")),
        (boghum.InputError, lambda: writer.add("\ud83d")),
        (boghum.InputError, lambda: writer.add("a", fields={"text": 1})),
        (boghum.InputError, lambda: writer.add("a", fields={"b": {1}})),
        (boghum.QueryError, lambda: chats.grep("(", regex=True)),
        (boghum.QueryError, lambda: chats.search("\ud83d")),
        (boghum.QueryError, lambda: chats.grep("a", where="(")),
        (boghum.QueryError, lambda: writer.delete("(")),
        (boghum.LimitError, lambda: chats.search(Query.words("a" * 20_000))),
        (boghum.LimitError, lambda: writer.add("a" * (65 << 20))),
        (TypeError, lambda: writer.add(None)),
        (TypeError, lambda: writer.import_path(tmp_path, time_zone="UTC")),
        (TypeError, lambda: chats.grep("a", ignorecase=True)),
    ]:
        with pytest.raises(kind):
            call()
    writer.add("still open")
    assert writer.commit().added == 1


def test_threads_share_a_writer_and_an_archive(archive):
    with ThreadPoolExecutor(4) as pool:
        with archive.writer() as writer:
            list(pool.map(writer.add, [f"w{number}" for number in range(400)]))
        assert set(pool.map(lambda at: archive.search(f'"w{at}"').count, range(400))) == {1}


SMALL_STACK = """
import sys, threading
import boghum

archive = boghum.Archive.in_memory()
with archive.writer() as writer:
    writer.add("kitab bar")

def ask():
    query = "-(chay OR su " * 32 + "kitab" + ")" * 32
    hits = archive.search(boghum.Query.parse(query)).top() + archive.search(query).top()
    hits += archive.grep("(?:a|" * 32 + "bar" + ")+" * 32, regex=True, where=query).top()
    print(len([hit.ranges for hit in hits]))

threading.stack_size(int(sys.argv[1]) << 10)
threading.Thread(target=ask).start()
"""


# The larger is just enough for the work to be done on the caller's own stack.
@pytest.mark.parametrize("kibibytes", [128, 1088])
def test_the_deepest_queries_work_on_a_small_stack(kibibytes):
    command = [sys.executable, "-P", "-c", SMALL_STACK, str(kibibytes)]
    assert subprocess.check_output(command, text=True) == "3\n"


@pytest.mark.skipif(sys.platform == "win32", reason="it has no fork")
def test_a_search_goes_on_after_a_fork():
    code = """if True:
        import os, boghum
        archive = boghum.Archive.in_memory()
        with archive.writer() as writer:
            writer.add("kitab")
        found = archive.search("kitab")
        archive.grep("tab").count
        if os.fork():
            os.wait()
        else:
            print(found.top()[0].text, archive.search("kitab").count, archive.grep("tab").count)
    """
    printed = subprocess.check_output([sys.executable, "-P", "-c", code], text=True, timeout=600)
    assert printed == "kitab 1 1\n"


def test_importing_the_package_imports_neither_arrow_nor_dask():
    code = "import boghum, sys; print({'pyarrow', 'dask'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-P", "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("item", [boghum, boghum.Query, boghum.Table])
def test_the_examples_in_docstrings(item):
    parser = doctest.DocTestParser()
    test = parser.get_doctest(item.__doc__, dict(vars(boghum)), item.__name__, None, None)
    failed, tried = doctest.DocTestRunner().run(test)
    assert tried and not failed


def test_a_summary_names_a_renamed_chat_and_counts_another_zone(archive, tmp_path):
    def imported(name, **options):
        path = tmp_path / f"WhatsApp Chat with {name}.txt"
        senders = enumerate(["Me", "Bek"] * 5, start=10)
        lines = [f"17/03/2024, 09:{it} - {who}: bus {it} is late\n" for it, who in senders]
        path.write_text("".join(lines))
        with archive.writer() as writer:
            writer.import_path(path, **options)
        return writer.summary

    assert imported("Ana").added == 10
    assert imported("Ana Lee") == boghum.Summary(duplicates=10, renamed=(("Ana", "Ana Lee"),))
    assert imported("Ana", timezone="+08:00") == boghum.Summary(duplicates=10, in_other_zone=10)
