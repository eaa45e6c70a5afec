"""Loads the decoder's machine code early on the original ESP32, where later may be too late.

That chip keeps machine code outside the heap. As a mount first compresses, the heap grows into all
the RAM that is left, and the program could then never read its files.
"""

import sys


def load_kernels_while_there_is_room(format: str) -> None:
    is_original = getattr(sys.implementation, "_machine", "").endswith("with ESP32")
    if is_original and format == "fields":
        # The compressor's come first, as storing matters more.
        from ..encoding.encoder import Encoder  # noqa: F401, I001
        from ..encoding.finders.fields import find  # noqa: F401
        from ..decoding.kernels.fields import decode  # noqa: F401
        from ..decoding.decoder import Decoder  # noqa: F401
