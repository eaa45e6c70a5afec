"""Finds a log's files and makes its store.

Most programs open one log, so after the first a board frees this code. A second keeps it.
"""

import sys

from .. import ON_BOARD, BytesIO, load, os
from ..settings import Settings
from .names import JOURNAL, files, ignores_case, part_name, size_of
from .spool import Spool

if not ON_BOARD:
    from ..port import Any, const

_FULL = const(252)


def open_store(log: Any) -> Any:
    part, journal = open_parts(log)
    if journal >= 0:
        load("storage.batch").move(log, part, journal)
    equip(log, part, log.header)
    if ON_BOARD and not load("log").claims and "salz.storage.batch" not in sys.modules:
        _forget(
            "salz.settings",
            "salz.models",
            "salz.layouts",
            "salz.finders",  # the folders alone: their modules stay
            "salz.coders",
            "salz.frames",
            "salz.storage.opening",
            "salz.storage.names" * (type(part) is Spool),
            "salz.storage",
        )
    return part


def _forget(*names: str) -> None:
    for name in names:
        package, _, module = name.rpartition(".")
        if sys.modules.pop(name, None):
            delattr(sys.modules[package], module)
    globals().clear()  # or a stale pointer to one function would keep them all


def open_parts(log: Any) -> Any:
    """Return the log's store, with its newest part open, and its journal's size or -1."""
    folder = log.path[: log.path.rfind("/")]
    if folder and size_of(folder) < 0:
        raise OSError(2, "there is no folder " + folder)  # ENOENT
    while log.fresh:  # the oldest first and the journal last, so that a cut leaves no gap
        first = min((number for number, _ in files(log.path) if number != JOURNAL), default=JOURNAL)
        if first != JOURNAL or size_of(part_name(log.path, first)) >= 0:
            os.remove(part_name(log.path, first))
        log.fresh = first != JOURNAL
    journal = -1
    newest = size = older = 0
    for number, found in files(log.path):
        if number == JOURNAL:
            journal = found
        elif number < newest:
            older += found
        else:
            older, newest, size = older + size, number, found
    name = part_name(log.path, newest)
    open(name, "ab").close()
    on_fat = ignores_case(name)
    limited = log.max_bytes or log.min_free is not None
    if on_fat or limited or log.header or log.journal or journal >= 0:
        part = load("storage.parts").Parts(log, newest, older, on_fat)
    else:
        part = Spool()
    part.name = name
    part.size = part.open()
    return part, journal


def equip(log: Any, part: Any, header: bytes) -> None:
    """Give `part` an encoder and a spool, and begin another if it cannot go on."""
    settings = Settings(**log.options)
    if type(part) is not Spool:
        part.heading = header and load("storage.heading").heading(header, settings.format)
        if log.min_free is not None:
            part.make_room(0, 0)
        if part.is_full() or part.size and not _begins(part.name, part.heading):
            part.rotate()  # a part has one header
    part.encoder = part.put = part.discard = part.buffer = (
        None  # a batch's, which is of no more use
    )
    part.spool = BytesIO(bytearray(log.spool_limit + 1024))
    encoder = part.encoder = load("encoder").Encoder(part.spool, settings)
    part.buffer = memoryview(encoder.out)[:_FULL]
    part.put, part.discard = encoder.put, encoder.give_up
    # gzip and zlib have a checksum only at their end, so each block is a member.
    part.members = not settings.restart


def _begins(name: str, start: bytes) -> bool:
    with open(name, "rb") as file:
        return file.read(len(start)) == start
