"""Turns packed records into a DataFrame, each by its own layout."""

import itertools
import re
import struct
from typing import Any

import numpy
import pandas

from ..errors import ColumnsWarning, TableWarning
from .columns import Columns
from .contents import Break, Contents, Marks, Stretch
from .dialect import sniff
from .runs import as_stored, with_layouts

_UNLIKE = {"l": "i", "L": "I", "c": "S1"}  # NumPy's codes are struct's, but for these


class Records:
    """Reads all of a log's packed records. `record` is the layout of those that carry none."""

    def __init__(self, contents: Contents, record: str | None) -> None:
        self.marks: Marks = []
        self.doubts: list[Warning] = []
        self._contents = contents
        self._columns = Columns()
        self._rows = 0
        stretches = with_layouts(contents.stretches, as_stored(record) if record else "")
        runs = itertools.groupby(stretches, lambda stretch: (stretch.header, stretch.record))
        frames = [self._read_run(header, layout, list(run)) for (header, layout), run in runs]
        if contents.ending >= Break.LOST:
            self.marks.append((self._rows, contents.ending))
        self.frame = _joined(frames)
        self.frame.columns = [_label(self._columns.names, place) for place in self.frame.columns]
        self._doubt_the_journal(stretches)

    def _read_run(self, header: bytes, layout: str, run: list[Stretch]) -> pandas.DataFrame:
        kind = _dtype(layout)
        self._follow(header, layout, len(kind.names or ()))
        self.marks.append((self._rows, Break.REBOOT))
        array = numpy.frombuffer(b"".join(self._whole(stretch, layout) for stretch in run), kind)
        places = zip(self._columns.places, kind.names or (), strict=False)
        return pandas.DataFrame({place: _column(array[field]) for place, field in places})

    def _follow(self, header: bytes, layout: str, fields: int) -> None:
        """Take the names from a line of the header that has one for each field."""
        lines = header.decode(errors="replace").strip().splitlines()
        for line in lines:
            for names in sniff([line]).cells(line), line.split():
                if len(names) == fields:
                    return self._columns.name([name.strip() for name in names])
        if lines:
            text = f"the header has no name for each of the {fields} fields of {layout!r}"
            self.doubts.append(ColumnsWarning(f"{text}, so they go by place"))
        self._columns.widen(fields)

    def _whole(self, stretch: Stretch, layout: str) -> bytes:
        data = b"".join(self._contents.blocks(stretch))
        count, extra = divmod(len(data), struct.calcsize(layout))
        if extra:
            text = f"{extra} bytes before byte {stretch.end} are left out"
            self.doubts.append(TableWarning(f"{text}: they are no whole record of {layout!r}"))
        if stretch.before is not Break.NONE:
            self.marks.append((self._rows, stretch.before))
        self._rows += count
        return data[: len(data) - extra]

    def _doubt_the_journal(self, stretches: list[Stretch]) -> None:
        has_journal = not all(stretch.record for stretch in self._contents.stretches)
        if has_journal and len({stretch.record for stretch in stretches}) > 1:
            text = (
                "the layout changes in a log with a journal. Records that the journal held then, "
                "and that were not yet synced, are stored under the new one: check the rows there"
            )
            self.doubts.append(ColumnsWarning(text))


def _label(names: list[str], place: int) -> str | int:
    """As in pandas' own tables, a second x is x.1."""
    name = names[place]
    earlier = names[:place].count(name)
    if not name:
        return place
    return f"{name}.{earlier}" if earlier else name


def _dtype(layout: str) -> "numpy.dtype[Any]":
    formats, offsets, at = [], [], 0
    for digits, code in re.findall(r"(\d*)(\D)", layout[1:]):
        count = int(digits or 1)
        if code == "x":
            at += count
            continue
        for kind in [f"S{count}"] if code == "s" else [layout[0] + _UNLIKE.get(code, code)] * count:
            formats.append(kind)
            offsets.append(at)
            at += numpy.dtype(kind).itemsize
    names = [f"f{number}" for number in range(len(formats))]
    return numpy.dtype({"names": names, "formats": formats, "offsets": offsets, "itemsize": at})


def _column(values: "numpy.ndarray[Any, Any]") -> Any:
    """pandas takes only this computer's byte order, and does little with 16-bit floats."""
    if values.dtype.kind == "S":
        return [value.decode(errors="backslashreplace") for value in values]
    native = values.dtype.newbyteorder("=")
    return values.astype("f4" if native == "f2" else native)


def _joined(frames: list[pandas.DataFrame]) -> pandas.DataFrame:
    """Integers stay integers in a column that some runs lack. As floats they could lose digits."""
    if not frames:
        return pandas.DataFrame()
    shared = set.intersection(*(set(frame) for frame in frames))
    for frame in frames:
        for place in set(frame) - shared:
            if frame[place].dtype.kind in "iub":
                frame[place] = frame[place].convert_dtypes()
    return pandas.concat(frames, ignore_index=True).sort_index(axis="columns")
