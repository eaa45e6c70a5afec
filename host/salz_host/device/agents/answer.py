"""Sends answers in frames with a checksum, so that other output cannot pass for part of one."""

import binascii
import builtins
import sys

# A program's variable, such as `min`, must not hide the builtin from the agents.
for _name in [name for name in globals() if name[0] != "_" and builtins.hasattr(builtins, name)]:
    del globals()[_name]

_answer = [b""]


def _send(call: int, start: int, end: int, size: int) -> None:
    text = _answer[0]
    end = min(end, len(text))
    for at in range(start, end, size):
        body = b"%x,%x," % (len(text), at) + text[at : min(at + size, end)]
        sys.stdout.write(b"\x1e%08x" % binascii.crc32(body, call) + body + b"\x1f")  # type: ignore[arg-type]


def _call(call: int, work: type) -> None:
    _answer[0] = b""
    try:
        _answer[0] = b"=" + repr(work()).encode()
    except Exception as error:
        _answer[0] = b"!" + repr("%s: %s" % (type(error).__name__, error)).encode()
    _send(call, 0, len(_answer[0]), 1024)
