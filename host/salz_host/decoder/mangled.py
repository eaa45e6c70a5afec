"""Names the likely cause when compressed data was treated as text on its way here."""

import re

from ..errors import Error, MangledError
from .header import MAGIC

SAMPLE = 1 << 16  # bytes worth looking at

_REMEDY = "copy it again as binary, for example with `salz pull`"
_BOM = rb"(?:\xef\xbb\xbf)?"
# What becomes of the first bytes of a salz header (FE 5A 0D 0A) and of a gzip one (1F 8B 08).
_SIGNS = (
    (rb"\xfeZ[\r\n]", "its line ends were converted"),
    (rb"b['\"]\\x(?:feZ|1f\\x8b)", "it is the printed form of Python bytes"),
    (
        rb"[\x80-\xff?~]{0,6}Z[\r\n]{1,3}\x01|" + _BOM + rb"\x1f[\x80-\xff?]{0,3}\x08",
        "it was saved as text, in UTF-8 or a code page",
    ),
)
_WIDE = rb"(?:\xff\xfe|\xfe\xff)?(?:..\x00?Z\x00[\r\n]|\x00?\x1f\x00..\x00?\x08)"


def explain(sample: bytes, error: Error, in_segment: bool) -> Error:
    """Return `error`, or a better one. `sample` is the input from where it became unreadable."""
    if in_segment or MAGIC.startswith(sample[:4]):
        # Converters that leave CR LF alone spare the magic, but no bare LF survives them.
        body = sample.removeprefix(MAGIC)
        if body.count(b"\n") == body.count(b"\r\n") > body.count(MAGIC):
            return type(error)(f"{error}; probably its line ends were converted: {_REMEDY}")
        return error
    if re.match(_WIDE, sample, re.DOTALL):
        return _mangled("it was saved as UTF-16, as Windows PowerShell's > does")
    return next((_mangled(cause) for sign, cause in _SIGNS if re.match(sign, sample)), error)


def _mangled(cause: str) -> Error:
    return MangledError(f"this was a compressed stream, but probably {cause}: {_REMEDY}")
