"""read_table, on CSV and JSON lines."""

import contextlib
import gzip
import io
import os
import sys
from pathlib import Path

import pandas
import pytest
from pandas.testing import assert_frame_equal

import salz
import salz_host
from records import line, make_log
from salz_host import ColumnsWarning, GapWarning, TableError, TableWarning, read_table
from support import CORPUS, needs_corpus

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NAMED = "time,celsius\n1,21.5\n2,-3.25\n3,22.0\n"


def table(text, **options):
    data = text.encode() if isinstance(text, str) else text
    Path("text.gz").write_bytes(gzip.compress(data))
    return read_table("text.gz", **options)


def as_csv(frame):
    return frame.to_csv(index=False, lineterminator="\n")


@needs_corpus
@pytest.mark.parametrize("name", ["imu.csv", "solar.csv", "weather.csv", "vehicle.jsonl"])
def test_the_corpus_gives_the_table_that_pandas_does(name):
    path = CORPUS / "logs" / name
    Path("log.salz").write_bytes(salz.compress(path.read_bytes()))
    expected = pandas.read_csv(path) if "csv" in name else pandas.read_json(path, lines=True)
    with contextlib.nullcontext() if "csv" in name else pytest.warns(match="made dates"):
        assert_frame_equal(read_table("log.salz"), expected, check_exact=True)


@pytest.mark.parametrize("sep", [",", ";", "\t", "|", " ", "   ", ", ", "; "])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_any_usual_separator_with_a_header_or_none(sep, end):
    text = NAMED.replace(",", sep).replace("\n", end)
    assert as_csv(table(text)) == NAMED
    assert as_csv(table(text.partition(end)[2])) == NAMED.replace("time,celsius", "0,1")


@pytest.mark.parametrize(
    "text, header",
    [
        ("time,celsius\n", 0),
        ("celsius\n21.5\n22\n", 0),
        ("21.5\n22\n", None),
        ("1,2", None),
        ("time,5V,3V3\n1,5.01,3.3\n2,5.0,3.3\n", 0),
        ("time,400,410\n1,7,8\n2,9,9\n", 0),
        (",a,a\n2026-12-24 18:00:00,1,2\n2026-12-24 18:01:00,3,4\n", 0),
        ("2026-12-24 18:00:00,door is open\n2026-12-24 18:01:00,shut\n", None),
        ("1,error,3\n2,off,6\n3,5,6\n", None),
        ("t=1,temp=20.5\nt=2,temp=20.6\n", None),
        ("nan,2\n1,3\n2,4\n", None),
        ("bme,1\nbme,2\nsht,3\n", None),
        ("21.5C,40%\n21.6C,41%\n", None),
        ("door,open\ndoor,shut\nwindow,open\n", None),
        ("open\nshut\nopen\n", None),
        ("what,state\ndoor,open\ndoor,shut\n", 0),
        ('a,b\n1,"x, ""y""\n\nz"\n2,5" disk\n', 0),
        ('a,b\n1,"x\n"\n2,y\n', 0),
        ("a,b,c\n1,2\n\n3,4,5\n,,\nNone,None,None\n6,7,8\n", 0),
    ],
)
def test_it_tells_a_header_from_a_row(text, header):
    assert_frame_equal(table(text), pandas.read_csv(io.StringIO(text), header=header))


@pytest.mark.parametrize(
    "options",
    [
        {"index_col": "time", "usecols": ["time", "celsius"]},
        {"nrows": 2, "dtype": {"celsius": "float32"}},
        {"names": ["a", "b"], "header": 0},
        {"header": None, "dtype": str},
        {"header": 1},
        {"skiprows": [1, 3]},
        {"skiprows": 1, "header": None},
        {"na_values": [22], "delimiter": ","},
        {"sep": "[,]", "engine": "python"},
        {"header": [0, 1]},
        {"comment": "-"},
    ],
    ids=str,
)
def test_pandas_options_pass_through(boot, options):
    boot(NAMED.partition("\n")[2], header="time,celsius\n")
    expected = pandas.read_csv(io.StringIO(NAMED), **options)
    assert_frame_equal(read_table("log.salz", **options), expected)
    assert_frame_equal(table(NAMED, **options), expected)


def test_an_option_that_pandas_lacks_is_refused():
    with pytest.raises(TypeError, match="seperator"):
        table(NAMED, seperator=";")
    with pytest.raises(TableError, match="has 2 columns"):
        table(NAMED, names=["only"])


@pytest.mark.parametrize("journal", [False, True])
@pytest.mark.parametrize("declared", [False, True])
def test_columns_are_matched_by_name_when_the_header_changes(boot, journal, declared):
    for header, rows in [
        ("time,celsius\n", "1,21.5\n"),
        ("time,celsius\n", "2,21.6\n"),
        ("time,humidity,celsius\n", "3,40,21.7\n4,41,21.8\n"),
        ("celsius,time\n", "21.9,5\n"),
    ]:
        pieces, options = ([rows], {"header": header}) if declared else ([header, rows], {})
        boot(*pieces, journal=journal, **options)
    assert as_csv(read_table("log.salz")) == (
        "time,celsius,humidity\n1,21.5,\n2,21.6,\n3,21.7,40.0\n4,21.8,41.0\n5,21.9,\n"
    )


def test_columns_with_no_names_are_matched_by_place(boot):
    boot("1,2\n3,4\n5,6,7\n8,9,10\n11,12\n")
    assert as_csv(read_table("log.salz")) == "0,1,2\n1,2,\n3,4,\n5,6,7.0\n8,9,10.0\n11,12,\n"
    boot("13,14,15\n", header="a,b,c\n")
    assert read_table("log.salz").b.tolist() == [2, 4, 6, 9, 12, 14]


def test_rows_that_lost_their_header_to_rotation_are_doubted_under_a_wider_one():
    with pytest.warns(ColumnsWarning, match="rows before line 4 have no header"):
        assert table("1,2\n3,4\n5,6\na,b,c\n7,8,9\n").b.tolist() == [2, 4, 6, 8]


def test_a_printed_header_with_new_names_counts_only_at_a_boot(boot):
    boot("time temp\n1 20\ntime synced\n2 21\n"), boot("ts celsius\n3 22\n")
    with pytest.warns((ColumnsWarning, TableWarning)) as said:
        assert as_csv(read_table("log.salz")) == (
            "time,temp,ts,celsius\n1.0,20.0,,\n2.0,21.0,,\n,,3.0,22.0\n"
        )
    assert "line 5 is taken" in str(said[0].message) and "line 3" in str(said[1].message)


def test_a_log_that_prints_its_header_at_each_wake(boot):
    for number in range(6):
        boot("awake\n", f"a,b\n{number},2\n" if number < 3 else f"a,c,b\n{number},3,2\n")
    frame = read_table("log.salz", on_bad_lines="skip")
    assert list(frame) == ["a", "b", "c"] and frame.b.tolist() == [2] * 6


def test_a_column_of_numbers_that_a_cell_has_made_text_is_doubted():
    with pytest.warns(ColumnsWarning, match="'time' is text.*'free'.*na_values="):
        assert len(table("time temp\n1 20\nfree 81234\n2 21\n")) == 3


def test_a_header_may_have_another_separator_than_the_rows(boot):
    assert as_csv(read_table(boot("1 21.5\n", header="time,celsius\n"))) == "time,celsius\n1,21.5\n"


@pytest.mark.parametrize("row", ["{'a': 1, 'b': 'nan'}", "(1, 'nan')", '[1, "nan"]'])
def test_a_dict_or_tuple_that_was_printed_is_a_row(row):
    assert table(f"{row}\n{row}\n", dtype=False).to_numpy().tolist() == [[1, "nan"]] * 2


def test_rows_that_outgrow_their_header_are_kept_and_doubted():
    with pytest.warns(ColumnsWarning, match="from line 3, rows have 3 cells.*names="):
        assert table("a,b\n1,2\n3,4,5\n6,7,8\n").shape == (3, 3)
    assert as_csv(table("a,b\n1,2,\n3,4,\n")) == "a,b\n1,2\n3,4\n"


@pytest.mark.parametrize("header", ["# station 4\ntime,celsius\ns,C\n", "time,celsius"])
def test_a_header_option_of_any_shape_gives_the_names(boot, header):
    assert as_csv(read_table(boot("1,21.5\n", header=header))) == "time,celsius\n1,21.5\n"


@pytest.mark.parametrize(
    "bad", [b"sensor error", b"error,timeout", b"2,2,3,21.5", b'2,"cut', b"2,\xff\xfe", b"7"]
)
def test_a_line_that_is_no_row_is_named(bad):
    text = b"time,celsius\n1,21.5\n" + bad + b'\n2,-3.25\n3,"22.0"\n'
    with pytest.warns(TableWarning, match="1 line is left out: line 3"):
        assert as_csv(table(text)) == NAMED
    with pytest.raises(TableError, match="line 3"):
        table(text, on_bad_lines="error")
    assert as_csv(table(text, on_bad_lines="skip")) == NAMED


def test_a_title_above_the_header_is_named():
    with pytest.warns(TableWarning, match="line 1, 'Station 4,'"):
        assert as_csv(table("Station 4,\n,\n" + NAMED)) == NAMED
    with pytest.warns(TableWarning, match="2 lines are left out"):
        assert as_csv(table("# Begun: 2026-12-24\n3 sensors\n" + NAMED)) == NAMED


@pytest.mark.parametrize("flushes", [False, True])
def test_a_line_that_a_reboot_broke_off_joins_no_other(boot, flushes):
    with salz.open("log.salz") as log:
        log.write("time,celsius\n1,21.5\n9")
        if flushes:
            log.flush()
    with pytest.warns(TableWarning, match="1 line is left out: line 3, '9'"):
        assert as_csv(read_table(boot("2,-3.25\n3,22.0\n"))) == NAMED


def test_a_line_that_was_written_in_two_openings_is_one_row(boot):
    boot("time,celsius\n1,21.5\n2,"), boot("-3.25")
    with pytest.warns(ColumnsWarning, match="line 4, '3,22.0', has no end"):
        assert as_csv(read_table(boot("\n3,22.0"))) == NAMED


@pytest.mark.parametrize("at", range(300, 3000, 300))
def test_damage_is_named_and_makes_no_false_row(at):
    rows = [f"{1_700_000_000 + n},{n * 7919 % 1000}\n" for n in range(1500)]
    stream = bytearray(salz.compress("".join(rows).encode(), restart=1024, window=256))
    stream[at] ^= 16
    Path("log.salz").write_bytes(stream)
    with pytest.warns((GapWarning, TableWarning)) as said:
        found = as_csv(read_table("log.salz")).splitlines(True)[1:]
    assert said[0].category is GapWarning
    assert set(found) < set(rows) and len(found) > 1300


def test_a_missing_part_warns_or_raises():
    make_log("log.salz", max_bytes=9000, flush_bytes=500)
    os.remove("log.salz.000002")
    with pytest.warns(GapWarning, match="000002 is missing"):
        assert as_csv(read_table("log.salz")).endswith(line(1999).decode())
    with pytest.raises(salz_host.MissingPartError):
        read_table("log.salz", gaps="raise")


@pytest.mark.parametrize(
    "text, option",
    [
        ("time;celsius\n1;21,5\n2;-3,25\n3;22\n", {"decimal": ","}),
        ("time celsius\n1 21,5\n2 -3,25\n3 22\n", {"decimal": ","}),
        ('time,celsius\n1,"21,5"\n2,"-3,25"\n3,22\n', {"decimal": ","}),
        (NAMED.replace("celsius", "°C").encode("cp1252"), {"encoding": "cp1252"}),
    ],
)
def test_what_is_ambiguous_names_its_option(text, option):
    with pytest.raises(TableError, match=f"{next(iter(option))}="):
        table(text)
    assert table(text, **option).iloc[:, 1].tolist() == [21.5, -3.25, 22]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_is_heeded(encoding):
    assert as_csv(table(NAMED.encode(encoding))) == NAMED


def test_json_lines_may_change_their_keys_and_have_micropythons_nan():
    text = '{"t": 1, "c": nan, "s": "nan"}\n{"t": 2, "c"\n[1]\n{"h": 40, "t": 3, "c": -inf}\n'
    with pytest.warns(TableWarning, match="line 2.*line 3"):
        assert as_csv(table(text, dtype=False)) == "t,c,s,h\n1,,nan,\n3,-inf,,40.0\n"


def test_a_date_that_pandas_makes_of_a_number_is_doubted():
    text = '{"timestamp": 820000000}\n'
    with pytest.warns(ColumnsWarning, match="convert_dates=False"):
        table(text)
    assert table(text, convert_dates=False).timestamp.tolist() == [820000000]
    assert table('{"timestamp": "2026-12-24T18:00:00"}\n').timestamp[0].year == 2026


def test_what_is_no_table_gets_a_clear_error():
    with pytest.raises(TableError, match="most lines are no rows"):
        table('[\n {\n  "a": 1,\n  "b": 2\n }\n]\n')
    with pytest.raises(TableError, match="record="):
        table(bytes(range(256)) * 9)
    Path("photo.salz").write_bytes(bytes(range(256)))
    with pytest.raises(salz_host.NotSalzError):
        read_table("photo.salz")
    with pytest.raises(IsADirectoryError, match="text.gz|photo.salz"):
        read_table(".")
    assert table("").empty


def test_a_plain_file_is_read_too():
    Path("plain.csv").write_text(NAMED)
    assert as_csv(read_table("plain.csv")) == NAMED


def test_without_pandas_it_names_the_command_that_installs_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"pip install '\.\[tables\]'"):
        table(NAMED)
