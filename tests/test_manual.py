"""Runs the examples in the README and the manual, and checks their figures and links."""

import base64
import io
import json
import os
import re
import shlex
import subprocess
import sys

import pytest

import salz
from bench import budget
from bench.board_log import MOUNTING
from bench.page import Page
from records import whole
from salz_host.device.generated import weather_log
from salz_host.device.tune import spelled
from salz_host.logs import log_of
from support import ROOT, load

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(python board|python|sh)\n(.*?)^```", page.read_text())


def run_on_board(unix, flash, program):
    """Run a program until its fifth sleep, with the package that is deployed if there is one."""
    unix.reset()
    unix.run(f"import sys; sys.path.insert(0, {str(flash / 'lib')!r})")
    load(unix, "card", "chips")
    return unix.run(f"run_example({program!r}, 'rp2', {str(flash)!r}, 5, filesystem)")


def run_here(*command, **env):
    done = subprocess.run(command, env=os.environ | env, capture_output=True, timeout=900)
    assert done.returncode == 0, (command[-1], done.stderr)
    return done.stdout.decode()


def commands(text):
    return re.findall(r"(?m)^salz .*", text)


def run_command(line, port, **env):
    """Run a line as a shell would, with its comments and redirections."""
    define = f'salz() {{ {shlex.quote(sys.executable)} -m salz_host.cli "$@"; }}'
    return run_here("sh", "-c", f"{define}\n{line}", SALZ_PORT=port, **env)


@pytest.mark.parametrize("page", list(filter(blocks, PAGES[1:])), ids=lambda page: page.name)
@pytest.mark.sampled
def test_a_pages_examples_run_in_order(page, unix, bridge, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    flash = tmp_path / "flash"
    (tmp_path / "weather.csv").write_bytes(weather_log(3000))
    (flash / "log.salz").write_bytes(salz.compress(weather_log(3000)))
    for kind, text in blocks(page):
        if kind == "python board":
            run_on_board(unix, flash, text)
        elif kind == "python":
            exec(text, {"__name__": "example"})
        else:
            for line in commands(text):
                run_command(line, bridge.port)
    for name in {log_of(path.name) for path in flash.glob("*.salz*")}:
        assert whole(flash / name), name


def test_the_readme_leads_from_deploy_to_a_second_visit_a_picture_and_a_table(
    unix, bridge, wheel, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    flash = tmp_path / "flash"
    steps = dict(blocks(PAGES[0]))
    assert [kind for kind, _ in blocks(PAGES[0])] == ["sh", "python board", "sh", "python"]
    (tmp_path / "logger.py").write_text(steps["python board"])
    *lines, plot = commands(steps["sh"])
    assert [line.split()[1] for line in lines] == ["deploy", "sync", "sync"]
    for starts, line in enumerate(lines, 1):
        run_command(line, bridge.port, PYTHONPATH=wheel)
        assert bridge.main_starts == starts  # the bridge only counts them
        run_on_board(unix, flash, (flash / "main.py").read_text())

    # The board has run three times, and the archive has the first two.
    header, *rows = whole(flash / "logs" / "log.csv.salz").decode().splitlines(True)
    assert header == "time,reading\n" and len(rows) == 15
    (export,) = re.findall(r"`(salz export \w.*?)`", PAGES[0].read_text())
    for line in export, plot:
        run_command(line, bridge.port, PYTHONPATH=wheel)
    assert (tmp_path / "plain" / "log.csv").read_text() == header + "".join(rows[:10])
    assert (tmp_path / "log.png").read_bytes().startswith(b"\x89PNG")
    check = f"""
assert salz_host.__file__.startswith({wheel!r})
assert list(table) == ["time", "reading"]
assert list(table.reading) == {[int(row.split(",")[1]) for row in rows[:10]]}
"""
    run_here(sys.executable, "-c", steps["python"] + check, PYTHONPATH=wheel)


def test_the_guide_moves_an_old_csv_whole_and_uploads_each_line_once(unix, tmp_path):
    programs = [text for kind, text in blocks(ROOT / "docs" / "guide.md") if "board" in kind]
    logger, mover, *_, uploader = programs
    old = weather_log(100_000)
    (tmp_path / "old.csv").write_bytes(old)
    run_on_board(unix, tmp_path, mover)
    assert whole(tmp_path / "logs" / "old.csv.salz") == old and not (tmp_path / "old.csv").exists()
    for lines in 0, 2, 0, 1:
        for _ in range(lines):
            run_on_board(unix, tmp_path, logger)
        assert run_on_board(unix, tmp_path, uploader).split() == [b"1700000000,21.5"] * lines


def test_the_webhook_stores_what_either_server_posts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    primer, record = weather_log(3000), b"1700000000,21.5\n"
    (tmp_path / "weather.csv.primer").write_bytes(primer)
    (text,) = (text for _, text in blocks(ROOT / "docs" / "packets.md") if "def webhook" in text)
    exec(text, space := {"__name__": "example"})
    packer = salz.Packer(primer)
    packer.add(record)
    payload = base64.b64encode(packer.take()).decode()
    events = [{"uplink_message": {"frm_payload": payload}}, {"data": payload}, {"join_accept": {}}]
    answers = []
    for event in [*events, {"data": payload[4:]}]:
        body = json.dumps(event).encode()
        request = {"wsgi.input": io.BytesIO(body), "CONTENT_LENGTH": str(len(body))}
        space["webhook"](request, lambda status, headers: answers.append(status[:3]))
    assert answers == ["204", "204", "204", "400"]
    assert (tmp_path / "received.csv").read_bytes() == 2 * record


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, ROOT / "memory_budget.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)


def test_the_settings_page_gives_true_memory():
    text = (ROOT / "docs" / "settings.md").read_text().replace("the defaults |", "`` |")
    rows = re.findall(r"\| `([^`]*)` \| ([\d,]+) B \|", text)
    assert len(rows) == 10
    for options, size in rows:
        assert salz.memory(**eval(f"dict({options})")) == int(size.replace(",", ""))


def test_the_readmes_costs_are_the_memory_budgets():
    def cell(mark, row):
        found = next(line for line in budget.PAGE[mark].splitlines() if line.startswith(f"| {row}"))
        return int(found.split("|")[-2].replace(",", ""))

    flash = [cell("flash", f"`salz deploy{flags}`") for flags in ("", " --only mount", " --source")]
    least = cell("least heap", "The same, until")
    kept_open = cell("least heap", "`salz.open` with `fields`, to")
    text = PAGES[0].read_text().replace(",", "")
    said = [int(size) for size in re.findall(r"(\d+) KiB(?: of| with| free)", text)]
    assert said == [*flash[:2], least, 64, kept_open, flash[2]]


def benchmark(mark, row):
    """Return the numbers in a row of one of the benchmark's tables."""
    lines = Page(ROOT / "docs" / "benchmarks.md")[mark].replace("*", "").splitlines()
    cells = next(line for line in lines if line.startswith(f"| {row} ")).split("|")[2:-1]
    return [float(cell.strip(" ×").replace(",", "") or 0) for cell in cells]


@pytest.mark.parametrize(
    "row, size, speed",
    [
        ("**salz**", 'salz, `format="fields"`', 'salz, `format="fields"`'),
        ("salz, ", "salz, defaults", "salz, defaults"),
        ("tamp", "tamp, its default", "tamp's C module, 1 KiB"),
        ("heatshrink", "heatshrink,", None),
        ("`gzip", "`gzip -9`", None),
        ("`xz", "`xz -9e`", None),
    ],
)
def test_the_readmes_table_is_the_benchmarks(row, size, speed):
    (line,) = (line for line in PAGES[0].read_text().splitlines() if line.startswith(f"| {row}"))
    buffers, times, cycles = (re.sub(r"[^\d.]", "", cell) or 0 for cell in line.split("|")[2:-1])
    ram, bits, *_ = benchmark("sizes", size)
    assert (int(buffers), float(times)) == (ram, round(8 / bits, 1))
    assert int(cycles) == (benchmark("speeds", speed)[0] if speed else 0)


def test_the_readmes_logger_gains_what_the_benchmark_says():
    text = " ".join(PAGES[0].read_text().split())
    _, plain, mounted, time = benchmark("mount logger", "`gc.mem_free()`,")
    _, *real = benchmark("mount room", "Reopened")
    assert f"takes {mounted:.0f} KiB where a plain file takes {plain:.0f}." in text
    assert f"took {1 / max(real):.1f} times less" in text and f"takes {time:.0f} ms" in text
    assert f'salz.mount("/data", "logs", {spelled(MOUNTING)})' in text
