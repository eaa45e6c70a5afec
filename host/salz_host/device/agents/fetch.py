"""Lists, reads and hashes files, in memory that does not depend on how many there are.

Paths are bytes, since a card's names need not be UTF-8. All is in one object, as the stopped
program's variables may still be there.
"""

import binascii
import hashlib
import io
import os
import sys


class _Files:
    # How a log may begin. The second is also how some other programs begin a gzip file.
    MARKS = (
        b"\xfeZ\r\n",
        b"\x1f\x8b\x08\0\0\0\0\0\0\xff",
        b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x04\0sH",
        b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\x22\0sM",
    )

    def alive(self) -> None:
        sys.stdout.write("\x1f")

    def about(self) -> tuple:
        """Return the top of the filesystem, the current folder, and what tells boards apart."""
        try:
            name = binascii.hexlify(__import__("machine").unique_id()).decode()
        except (ImportError, AttributeError):
            name = ""
        return os.getcwd() if sys.platform in ("linux", "darwin") else "/", os.getcwd(), name

    def size(self, path: bytes) -> int:
        """Return a file's size; or -1 if there is none, and -2 for a folder."""
        try:
            status = os.stat(path)
        except OSError as error:
            if error.errno in (2, 19, 20, 22, 36):  # no such name, or none that could be
                return -1
            raise
        return -2 if status[0] & 0x4000 else status[6]

    def list(self, folder: bytes, start: "bytes | None") -> object:
        self.listing = self.entries(folder, start)
        return self.more()

    def more(self) -> object:
        return [entry for _, entry in zip(range(25), self.listing)]  # type: ignore[call-overload]

    def entries(self, folder: bytes, start: "bytes | None") -> object:
        """Yield (name, size, begins as a log does) for the names with this start, in any case.

        With no start, it yields folders and what may be a log's file. For a file that cannot be
        read, the size is None.
        """
        # The root itself would give its names as text.
        for count, entry in enumerate(os.ilistdir(folder or b"/.")):  # type: ignore[attr-defined]
            name, path = entry[0], folder + b"/" + entry[0]
            if not count % 16:
                self.alive()
            try:
                if entry[1] & 0x4000:
                    if start is None and name not in (b".", b".."):
                        yield name, -2, False
                elif start is not None:
                    if name.lower().startswith(start):
                        yield name, self.size(path), False
                elif not (name.endswith(b".py") or name.endswith(b".mpy")):
                    with io.open(path, "rb") as file:
                        head = file.read(14)
                    marked = any(head.startswith(mark) for mark in self.MARKS)
                    numbered = name[-7:-6] == b"." and name[-6:].isdigit()
                    if marked or numbered or b".salz" in name.lower() or name.endswith(b".zz"):
                        yield name, self.size(path), marked
            except OSError:
                yield name, None, False

    def read(self, path: bytes, start: int, count: int) -> bytes:
        with io.open(path, "rb") as file:
            file.seek(start)
            return binascii.b2a_base64(file.read(count))

    def digest(self, path: bytes, start: int, end: int) -> bytes:
        """Hash in a pass of its own, so that a bad read of the flash shows too."""
        state = hashlib.sha256()
        with io.open(path, "rb") as file:
            file.seek(start)
            for at in range(start, end, 1024):
                state.update(file.read(min(1024, end - at)))
                if (at - start) % 32768 == 0:
                    self.alive()
        return binascii.hexlify(state.digest())


_files = _Files()
