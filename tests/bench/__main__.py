"""`make bench`: rewrites the tables between the marks in docs/benchmarks.md, and its plots."""

import argparse
import platform
import re
from pathlib import Path

from salz_host.device.deploy import install
from salz_host.device.firmware import modules
from salz_host.device.serial_link import SerialLink
from salz_host.device.unix_link import UnixLink
from support import ROOT

from . import peers, sizes, speeds
from .markdown import described
from .paper import FILES, TABLES

DOCS = ROOT / "docs"


def fill(name, text):
    page = DOCS / "benchmarks.md"
    pattern = rf"(?s)(?<=<!-- {name} -->\n).*?(?=<!-- end -->)"
    filled, count = re.subn(pattern, lambda _: f"\n{text}\n\n", page.read_text(), count=1)
    assert count == 1, name
    page.write_text(filled)
    print(f"{text}\n", flush=True)


def read(paths):
    return {
        path.name: path.read_bytes() for path in paths if path.is_file() and path.stat().st_size
    }


def without_board(link, logs, others, texts):
    fill("host", f"{platform.machine()} {platform.system()}, CPython {platform.python_version()}")
    fill("sizes", sizes.on_logs(link, logs, others))
    sizes.plot_size(link, logs, DOCS / "size.svg")
    if len(texts) == len(FILES):
        fill("paper", "\n\n".join(sizes.paper_table(link, texts, pair) for pair in TABLES))
        fill("tree use", sizes.tree_use(link, texts))
    fill("wear", sizes.wear(link))
    fill("decoding", sizes.decoding(link, logs))


def on_board(link, arguments, logs, others):
    board = link.identify()
    install(link, modules(board, mpy=False), lambda count: None)
    fill("board", described(board, arguments.port))
    text = next(iter((others or logs).values()))
    fill("paper speeds", speeds.paper_encoders(link, text))
    cycles = speeds.peer_cycles(
        link, logs | others, peers.recorded(arguments.corpus), arguments.tamp
    )
    fill("speeds", speeds.on_logs(link, logs, others, cycles))
    speeds.plot_speed(link, logs, cycles, DOCS / "speed.svg")
    fill("hard inputs", speeds.hard_inputs(link, text))
    fill("longest writes", speeds.longest_writes(link, next(reversed(logs.values()))))
    fill("index", speeds.index_builds(link, text))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="holds logs/ and text/, or else just logs")
    parser.add_argument("--port", help="without it, the board's figures stay as they are")
    parser.add_argument("--tamp", type=Path, help="tamp's .mpy for that board")
    arguments = parser.parse_args()
    corpus = arguments.corpus
    logs = read(sorted(corpus.glob("logs/*" if (corpus / "logs").is_dir() else "*")))
    if not logs:
        parser.error(f"{corpus} holds no files")
    others = read([corpus / "text" / "enwik8-100k"])
    with UnixLink() as link:
        without_board(link, logs, others, read(corpus / "text" / name for name in FILES))
    if arguments.port:
        with SerialLink(arguments.port, print) as link:
            on_board(link, arguments, logs, others)


main()
