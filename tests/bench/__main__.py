"""`make bench`: rewrites the tables between the marks in docs/benchmarks.md, and its plots."""

import argparse
import platform
from pathlib import Path

from salz_host.build.firmware import source_files
from salz_host.device.deploy import install
from salz_host.device.serial_link import SerialLink
from salz_host.device.unix_link import UnixLink
from support import bundles

from . import sections
from .corpus import Corpus
from .markdown import described
from .page import DOCS, Page

PAGE = Page(DOCS / "benchmarks.md")


def sign(mark, machine, whole):
    """The page names one host and one board, so only a run of every section may change them."""
    if whole:
        PAGE[mark] = machine
    elif PAGE[mark] != machine:
        print(f"Warning: this is {machine}, but the page says {PAGE[mark]}.\n")


def on_host(chosen, corpus, whole):
    host = f"{platform.machine()} {platform.system()}, CPython {platform.python_version()}"
    sign("host", host, whole)
    for section in chosen:
        with UnixLink() as link:
            for mark, text in section.on_host(link, corpus):
                PAGE[mark] = text


def on_board(chosen, corpus, whole, port):
    def wants_source(section):
        return getattr(section, "SOURCE", False)

    with SerialLink(port, print) as link:
        board = link.identify()
        sign("board", described(board, port), whole)
        for section in sorted(chosen, key=wants_source):
            link.reset()
            install(link, source_files() if wants_source(section) else bundles(board.arch))
            for mark, text in section.on_board(link, corpus):
                getattr(section, "PAGE", PAGE)[mark] = text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="holds logs/ and text/, or else just logs")
    parser.add_argument("--only", nargs="+", choices=sections.NAMES, default=sections.NAMES)
    parser.add_argument("--port", help="without it, the board's figures stay as they are")
    parser.add_argument("--tamp", type=Path, help="tamp's .mpy for that board")
    arguments = parser.parse_args()
    corpus = Corpus(arguments.corpus, arguments.tamp)
    if not corpus.logs:
        parser.error(f"{arguments.corpus} holds no files")
    chosen = {name: sections.load(name) for name in arguments.only}
    whole = len(chosen) == len(sections.NAMES)
    if here := [section for section in chosen.values() if hasattr(section, "on_host")]:
        on_host(here, corpus, whole)
    there = {name: section for name, section in chosen.items() if hasattr(section, "on_board")}
    if there and arguments.port:
        on_board(there.values(), corpus, whole, arguments.port)
    elif there:
        print(f"No port was named, so the board's figures stay as they are in: {', '.join(there)}.")


main()
