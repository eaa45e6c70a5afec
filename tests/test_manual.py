"""Runs the examples in the README and the manual, and checks their figures and links."""

import os
import re
import shlex

import pytest

import salz
from salz_host.device.generated import weather_log
from support import ROOT, load, run_salz

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(python board|python|sh)\n(.*?)^```", page.read_text())


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_a_pages_examples_run_in_order(page, unix, bridge, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "weather.csv").write_bytes(weather_log(3000))
    for kind, text in blocks(page):
        if kind == "python board":
            (tmp_path / "logger.py").write_text(text)
            unix.reset()
            load(unix, "chips")
            unix.call("run_example", text, "rp2", str(tmp_path / "flash"), 5)
        elif kind == "python":
            exec(text, {})
        else:
            for line in re.findall(r"(?m)^salz (.*)", text):
                env = os.environ | {"SALZ_PORT": bridge.port}
                done = run_salz(*shlex.split(line, comments=True), env=env)
                assert done.returncode == 0, (line, done.stderr)
    if page.name == "README.md":
        assert len((tmp_path / "log.csv").read_text().splitlines()) == 5


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_settings_page_gives_true_memory():
    text = (ROOT / "docs" / "settings.md").read_text().replace("the defaults |", "`` |")
    rows = re.findall(r"\| `([^`]*)` \| ([\d,]+) B \|", text)
    assert len(rows) == 7
    for options, size in rows:
        assert salz.memory(**eval(f"dict({options})")) == int(size.replace(",", ""))


def test_the_readmes_figures_are_the_benchmarks():
    table = re.findall(r"(?m)^\| .*(?:salz|tamp|heatshrink|gzip -9).*\d.*", PAGES[0].read_text())
    figures = re.findall(r"\d[.,]\d+", "".join(table))
    benchmarks = (ROOT / "docs" / "benchmarks.md").read_text()
    assert len(figures) == 12 and [figure for figure in figures if figure not in benchmarks] == []
