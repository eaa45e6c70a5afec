"""What the benchmark is given to measure."""

from . import peers
from .paper import FILES


class Corpus:
    """`logs`, `others` and `texts` hold data by file name. `others` are no part of any mean.

    `harder` has each of those recordings as its row of harder.tsv, and its data.
    """

    def __init__(self, folder, tamp=None):
        self.logs = _read(sorted(folder.glob("logs/*" if (folder / "logs").is_dir() else "*")))
        self.others = _read([folder / "text" / "enwik8-100k"])
        self.texts = _read(folder / "text" / name for name in FILES)
        self.recorded = peers.recorded(folder / "peers.tsv")
        self.harder = [
            (row, (folder / "harder" / name).read_bytes())
            for name, row in peers.recorded(folder / "harder.tsv").items()
        ]
        self.tamp = tamp  # the path of its .mpy for the board

    @property
    def prose(self):
        """English text, or failing that a log."""
        return next(iter((self.others or self.logs).values()))

    @property
    def text_logs(self):
        return {name: data for name, data in self.logs.items() if b"\0" not in data}


def _read(paths):
    return {
        path.name: path.read_bytes() for path in paths if path.is_file() and path.stat().st_size
    }
