"""salz plot."""

import datetime
import os
import struct
from pathlib import Path

import numpy
import pytest
from click.testing import CliRunner
from matplotlib import dates, pyplot

from records import make_log
from salz_host.cli import main
from salz_host.plots import drawing
from salz_host.plots.thinning import thinned

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def plot(monkeypatch):
    """Runs the command. Its result has the `panels` by title, and the x of each kind of `mark`."""
    figures, real = [], drawing.draw
    monkeypatch.setattr(drawing, "draw", lambda *all: figures.append(all[0]) or real(*all))

    def run(*arguments):
        done = CliRunner().invoke(main, ["plot", *arguments], catch_exceptions=False)
        if figures:
            panels = figures.pop().axes
            done.panels = {axes.get_title("left"): axes for axes in panels}
            done.label = panels[-1].get_xlabel()
            done.marks = {
                each.get_label(): [path.vertices[0, 0] for path in each.get_paths()]
                for each in panels[0].collections
            }
        return done

    return run


def points(axes):
    x, y = axes.lines[0].get_data()
    return [None if numpy.isnan(b) else (a, b) for a, b in zip(x, y, strict=True)]


def rows(times, header="time,celsius\n"):
    return header + "".join(f"{time},{count}\n" for count, time in enumerate(times))


def test_each_numeric_column_has_a_panel_against_time(boot, plot):
    boot("state,$a$,time,b\nok,1,10,5\nok,error,20,\nok,3,30,5\n")
    done = plot("log.salz", "-o", "out.png")
    assert done.exit_code == 0 and Path("out.png").read_bytes().startswith(b"\x89PNG")
    assert list(done.panels) == ["$a$", "b (always 5)"] and done.label == "time"
    assert points(done.panels["$a$"]) == [(10, 1), (30, 3)] and done.marks == {}
    assert "not numbers: state" in done.stderr and "1 of its cells" in done.stderr
    assert "--force" in plot("log.salz", "-o", "out.png").stderr
    done = plot("log.salz", "-o", "out.svg", "--columns", "b", "--time", "none")
    assert len(done.panels) == 1 and done.label == "row"


def test_text_beside_an_empty_cell_is_no_date(boot, plot):
    assert list(plot(boot("a,b\nx,\ny,1\nz,2\n"), "-o", "out.png").panels) == ["b"]


def test_samples_with_no_time_are_drawn_by_row(boot, plot):
    boot(*(struct.pack("<hh", n % 3, -n) for n in range(9)), record="<hh")
    done = plot("log.salz", "-o", "out.png")
    assert list(done.panels) == ["column 0", "column 1"] and done.label == "row"


def test_a_log_of_names_and_values_has_a_panel_for_each_name(boot, plot):
    boot("time,what,value\n1,rpm,700\n2,gear,first\n3,fuel,80\n4,rpm,900\n")
    done = plot("log.salz", "-o", "out.png")
    assert list(done.panels) == ["rpm", "fuel"] and "not numbers: gear" in done.stderr
    assert points(done.panels["rpm"]) == [(1, 700), (4, 900)]


@pytest.mark.parametrize("epoch, year", [("1970", 1995), ("2000", 2025)])
def test_a_number_is_a_date_only_if_the_user_says_so(boot, plot, epoch, year):
    boot('{"timestamp": 820000000, "c": 1}\n{"timestamp": 820000060, "c": 2}\n')
    done = plot("log.salz", "-o", "out.png")
    assert points(done.panels["c"]) == [(0, 1), (60, 2)] and "since 820,000,000" in done.label
    done = plot("log.salz", "-fo", "out.png", "--epoch", epoch)
    assert dates.num2date(points(done.panels["c"])[0][0]).year == year


@pytest.mark.parametrize(
    "first, second, doubted",
    [
        ("2026-02-01T23:00:00", "2026-02-02T01:00:00", False),
        ("2026/2/1 23:00", "2026/2/2 1:00", False),
        ("1/2/2026 23:00", "2/2/2026 1:00", True),
        ("2/1/2026 23:00", "2/2/2026 1:00", True),
        ("2026-02-01,23:00:00", "2026-02-02,01:00:00", False),
    ],
)
@pytest.mark.sampled
def test_dates_in_text_are_read_and_a_doubt_names_its_option(boot, plot, first, second, doubted):
    done = plot(boot(rows([first, second], "")), "-o", "out.png")
    (axes,) = done.panels.values()
    assert points(axes)[0][0] == pytest.approx(dates.date2num(datetime.datetime(2026, 2, 1, 23)))
    assert ("--date-format" in done.stderr) == doubted


def test_a_time_of_day_counts_on_past_midnight(boot, plot):
    done = plot(boot(rows(["23:00:00", "23:30:00", "0:0:0", "00:30:00"])), "-o", "out.png")
    assert [x for x, _ in points(done.panels["celsius"])] == [23, 23.5, 24, 24.5] and not done.marks


def test_reboots_and_pauses_are_marked_and_no_line_crosses_them(boot, plot):
    boot(rows(range(20)) + rows([*range(20), *range(60, 80)], ""))  # its clock begins again
    boot(rows(range(80, 100), ""))
    boot(rows(range(100, 120)))  # it writes its header again
    done = plot("log.salz", "-o", "out.png")
    assert done.marks == {
        "pause": [pytest.approx(40, abs=2)],
        "log reopened": [pytest.approx(101, abs=2)],
        "reboot": [pytest.approx(21, abs=2), pytest.approx(121, abs=2)],
    }
    assert points(done.panels["celsius"]).count(None) == 3 and "end to end" in done.label


def test_a_header_at_every_wake_is_no_event(boot, plot):
    done = plot(boot("".join(rows([time, time + 1]) for time in range(0, 100, 2))), "-o", "out.png")
    assert done.marks == {} and None not in points(done.panels["celsius"])


def test_a_clock_that_was_set_after_the_start_squashes_nothing(boot, plot):
    boot(rows([1609459200, 1609459260, *range(1797000000, 1797006000, 60)]))
    axes = plot("log.salz", "-o", "out.png", "--epoch", "1970").panels["celsius"]
    assert numpy.ptp(axes.get_xlim()) < 7000
    assert {label.get_text()[-10:] for label in axes.get_xticklabels()} == {"2026-12-11"}


def test_a_gap_is_marked_and_named(plot):
    make_log("log.salz", max_bytes=9000, flush_bytes=500)
    os.remove("log.salz.000002")
    done = plot("log.salz", "-o", "out.png")
    assert done.exit_code == 1 and "is missing" in done.stderr and len(done.marks["gap"]) == 1


def test_a_million_points_keep_their_spikes_and_a_zoom_has_each_one():
    x, y = numpy.arange(10**6, dtype=float), numpy.zeros(10**6)
    spikes = numpy.arange(777, 10**6, 9973)
    y[spikes] = numpy.where(spikes % 2, spikes, -spikes)
    kept = thinned(x, y, numpy.array([500_000]), 0, x[-1])[1]
    assert set(y) <= set(kept) and len(kept) < 10_000 and numpy.isnan(kept).sum() == 1
    assert thinned(x, y, numpy.array([500_000]), 700, 800)[0].tolist() == list(range(699, 802))


def test_a_window_opens_and_a_zoom_chooses_the_points_again(boot, plot, monkeypatch):
    pyplot.switch_backend("agg")
    done = plot(boot(rows(range(9000))))
    assert done.exit_code == 2 and "-o" in done.stderr
    shown = []
    monkeypatch.setattr(pyplot.gcf().canvas, "required_interactive_framework", "tk")
    monkeypatch.setattr(pyplot, "show", lambda: shown.append(True))
    axes = plot("log.salz").panels["celsius"]
    axes.set_xlim(10, 12)
    pyplot.close("all")
    assert shown and points(axes) == [(n, n) for n in range(9, 14)]


@pytest.mark.parametrize(
    "text, arguments, said",
    [
        ("a,b\n", "", "no rows"),
        ("a,b\nx,y\n", "", "first row is ['x', 'y']"),
        ("a,b\n1,2\n", "--time c", "it has a, b"),
        ("a,b\nx,2\n", "--time a", "--date-format"),
        ("a,b\n1,2\n", "--epoch 1970", "--time"),
        (rows([1797000000000, 1797000001000]), "--epoch 1970", "--unit"),
        ("a,b\n1,2\n", "-o out.txt", ".png"),
        ("a,b\n1,2\n", "--names x,x", "Duplicate names"),
    ],
)
def test_what_cannot_be_drawn_names_the_remedy(boot, plot, text, arguments, said):
    done = plot(boot(text), "-o", "out.png", *arguments.split())
    assert done.exit_code == 2 and said in done.stderr and os.listdir() == ["log.salz"]
