"""read_table, on samples."""

import struct
from pathlib import Path

import numpy
import pytest

import salz
from salz_host import ColumnsWarning, TableError, TableWarning, open_log, read_table
from support import CORPUS, needs_corpus, run_salz

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def records(layout, numbers):
    fields = len(struct.unpack(layout, bytes(struct.calcsize(layout))))
    return [struct.pack(layout, *range(n, n + fields)) for n in numbers]


def cells(frame):
    return frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


@needs_corpus
def test_the_ecg_gives_what_numpy_does():
    data = (CORPUS / "logs" / "ecg.i16").read_bytes()
    Path("ecg.salz").write_bytes(salz.compress(data, format="samples", record="<12h"))
    found, expected = read_table("ecg.salz").to_numpy(), numpy.frombuffer(data, "<i2")
    assert found.dtype == expected.dtype and numpy.array_equal(found, expected.reshape(-1, 12))


@pytest.mark.parametrize("order", "<>")
def test_each_kind_of_field_has_its_value(boot, order):
    layout = order + "bB2xhHiIlLqQefd?4s"
    values = [-1, 255, -2, 65535, -3, 2**32 - 1, -4, 5, -(2**63), 2**64 - 1, 0.5, 1.5, 0.1, True]
    boot(struct.pack(layout, *values, b"ok"), record=layout)
    assert cells(read_table("log.salz")) == [[*values, "ok"]]


def test_each_run_has_its_own_layout_and_every_reader_says_so(boot):
    boot(*records("<Ihhh", [0, 10]), record="<Ihhh")
    boot(*records("<Ihhhh", [20]), record="<Ihhhh")
    expected = [[0, 1, 2, 3, None], [10, 11, 12, 13, None], [20, 21, 22, 23, 24]]
    assert cells(read_table("log.salz")) == expected
    said = "layout changes from '<Ihhh' to '<Ihhhh'"
    with pytest.warns(ColumnsWarning, match=said), open_log("log.salz") as file:
        data = file.read()
    done = run_salz("cat", "log.salz")
    assert (done.returncode, done.stdout) == (0, data) and said in done.stderr.decode()


def test_names_come_from_the_header_and_wide_integers_keep_their_digits(boot):
    boot(struct.pack("<Ih", 1, 2), record="<Ih", header="ms,x\n")
    boot(struct.pack("<IQh", 3, 2**63 + 1, 4), record="<IQh", header="ms id x\n")
    frame = read_table("log.salz")
    assert list(frame) == ["ms", "x", "id"] and cells(frame) == [[1, 2, None], [3, 4, 2**63 + 1]]
    assert read_table("log.salz", usecols=["ms", "x"], index_col="ms").x.to_dict() == {1: 2, 3: 4}


def test_each_column_gets_one_name_of_its_own(boot):
    boot(struct.pack("<Ihh", 1, 2, 3), record="<Ihh", header="ms,x,x\n")
    assert list(read_table("log.salz")) == ["ms", "x", "x.1"]
    with pytest.raises(TableError, match="has 3 columns"):
        read_table("log.salz", names=["a", "b"])


def test_a_header_that_does_not_fit_the_layout_is_doubted(boot):
    boot(struct.pack("<Ih", 1, 2), record="<Ih", header="ms,x\n")
    boot(struct.pack("<Ihh", 3, 4, 5), record="<Ihh", header="ms,x\n")
    with pytest.warns(ColumnsWarning, match="go by place"):
        assert list(read_table("log.salz")) == ["ms", "x", 2]


def test_a_record_that_was_cut_short_puts_no_later_one_out_of_step(boot):
    boot(*records("<Ih", [0]), b"cut", record="<Ih")
    boot(*records("<Ih", [10]), record="<Ih")
    with pytest.warns(TableWarning, match="3 bytes before byte 9"):
        assert cells(read_table("log.salz")) == [[0, 1], [10, 11]]


def test_records_that_wait_in_a_journal_keep_their_layout_when_it_changes(boot):
    boot(*records("<Ihhh", range(6)), record="<Ihhh", journal=True)  # which is 5 of the next
    assert cells(read_table("log.salz"))[-1] == [5, 6, 7, 8]
    boot(*records("<Ihhhh", [6]), record="<Ihhhh", journal=True)
    assert read_table("log.salz")[3].tolist() == list(range(3, 10))


def test_an_old_journal_has_the_layout_of_its_log_or_asks_for_one(boot):
    boot(*records("<Ihhh", range(3)), record="<Ihhh", journal=300, old_journal=True)
    with pytest.raises(TableError, match="record="):
        read_table("log.salz")
    assert read_table("log.salz", record="<Ihhh")[0].tolist() == [0, 1, 2]
    boot(*records("<Ihhh", range(3, 50)), record="<Ihhh", journal=300)
    assert Path("log.salz.journal").exists()
    assert read_table("log.salz")[0].tolist() == list(range(50))


def test_an_old_journal_of_a_later_layout_is_not_misread(boot):
    boot(*records("<Ihhh", [0]), record="<Ihhh")
    # That is 6 of the others.
    boot(*records("<Ihhhh", range(5)), record="<Ihhhh", journal=True, old_journal=True)
    with pytest.raises(TableError, match="record="):
        read_table("log.salz")
    with pytest.warns(ColumnsWarning, match="journal"):
        assert cells(read_table("log.salz", record="<Ihhhh"))[-1] == [4, 5, 6, 7, 8]


def test_records_that_another_format_stored_need_their_layout(boot):
    boot(*records("<Hh", range(3)), lines=False)
    assert cells(read_table("log.salz", record="<Hh")) == [[0, 1], [1, 2], [2, 3]]
    with pytest.raises(TableError, match="record"):
        read_table("log.salz", record="<z")
