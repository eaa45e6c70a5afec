"""Loads the decoder's machine code early on an Xtensa ESP32, where later may be too late.

Those chips keep machine code outside the heap. As a mount first compresses, the heap grows into all
the RAM that is left, and the program could then never read its files.
"""

import sys

from ..runtime.port import const

_XTENSAWIN = const(10)  # the number of the architecture


def load_kernels_while_there_is_room(format: str) -> None:
    architecture = getattr(sys.implementation, "_mpy", 0) >> 10 & 15
    if architecture == _XTENSAWIN and format == "fields":
        # The compressor's come first, as storing matters more.
        from ..encoding.encoder import Encoder  # noqa: F401
        from ..encoding.finders.fields import find  # noqa: F401

        try:
            from ..decoding.decoder import Decoder  # noqa: F401
            from ..decoding.kernels.fields import decode  # noqa: F401
        except MemoryError:
            pass  # the batch must not wait for it
