"""`make demo`: compresses a log on the unix port, and decodes it on the host."""

import sys
from pathlib import Path

import salz

from .. import decompress
from ..device.generated import weather_log
from ..device.link import BoardError
from ..device.remote import RemoteCompressor
from ..device.unix_link import UnixLink


def compress(data: bytes) -> tuple[bytes, str]:
    """Return the stream, and where it was made."""
    stream = bytearray()
    try:
        with UnixLink() as link:
            board = link.identify()
            compressor = RemoteCompressor(link, stream.extend, {})
            compressor.write(data)
            compressor.close()
    except BoardError as error:
        return salz.compress(data), f"CPython, because {error}"
    return bytes(stream), f"the unix port ({board}), in {compressor.usage.heap:,} bytes of heap"


def main(arguments: list[str]) -> int:
    try:
        data = Path(arguments[0]).read_bytes() if arguments else weather_log(60_000)
    except OSError as error:
        print(f"cannot read {arguments[0]}: {error.strerror}", file=sys.stderr)
        return 2
    stream, where = compress(data)
    same = decompress(stream) == data
    name = arguments[0] if arguments else "a generated weather log (FILE=path takes your own)"
    print(f"Input:       {name}")
    print(f"Encoded on:  {where}")
    print(f"Size:        {len(data):,} -> {len(stream):,} bytes ({len(data) / len(stream):.1f}x)")
    print(f"RAM:         {salz.memory():,} bytes of window, index and model")
    print(f"Decoded:     {'identical to the input' if same else 'DIFFERENT from the input'}")
    return 0 if same else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
