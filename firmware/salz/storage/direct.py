"""The store that compresses as it goes: Encoder -> spool -> the log's newest part.

The spool holds a block until it is whole and safely on flash, so that a file never has half a
block, and a full disk loses nothing. No part is ever renamed or rewritten, so a power cut at any
step leaves a whole log.
"""

from .. import ON_BOARD, BytesIO, load

if not ON_BOARD:
    from ..port import Any


class Spool:
    """opening.py fills it in. parts.Parts adds headers, rotation and limits."""

    encoder: Any
    put: Any
    discard: Any
    spool: Any
    buffer: Any
    ranged: Any  # the file, with write(buffer, start, count)
    members: bool  # each block ends its stream
    name: str  # of the newest part
    size: int  # its committed bytes
    file: Any = None

    def prepare(self) -> None:
        if not self.encoder.is_open():
            self.spool.seek(0)
            self.encoder.begin()

    def end_block(self, closing: bool) -> int:
        """Return the bytes that `commit` will add to the part."""
        if not self.encoder.finish(closing or self.members):
            self.spool.seek(0)
        return self.spool.tell()

    def admit(self, count: int, size: int) -> None:
        """Get ready to add `count` bytes to a file of `size`."""

    def commit(self, closing: bool) -> None:
        """After a failure it is safe to call again."""
        spool = self.spool
        count = self.end_block(closing)
        try:
            # A try that failed may have left some of the spool in the file, or all of it.
            done = 0 if self.file else self.open() - self.size
            if not 0 <= done <= count:
                self.discard()  # others have changed the part, so the block is of no use
            elif count:
                self.admit(count - done, self.size + done)
                spool.seek(done)
                buffer = self.buffer
                while done < count:
                    size = spool.readinto(buffer)
                    size = size if done + size < count else count - done  # `min` is slow to find
                    if self.ranged.write(buffer, 0, size) != size:
                        raise OSError(28)  # ENOSPC
                    done += size
                self.file.flush()
            self.size += done + (count := spool.seek(0))  # one step, for Ctrl-C
        except BaseException:
            # After a failed write, littlefs reports success for flushes that commit nothing.
            spool.seek(count)
            self.close()
            raise

    def open(self) -> int:
        """Open the part, and return its size."""
        file = self.file = open(self.name, "ab")
        native = ON_BOARD and type(type(file).write) is type(BytesIO.write)
        self.ranged = file if native else load("adapter").adapted(file)
        return file.seek(0, 2)

    def close(self) -> None:
        file = self.file
        self.file = None
        try:
            if file:
                file.close()
        except OSError:
            pass  # all that was committed is safe, and commit() measures the rest
