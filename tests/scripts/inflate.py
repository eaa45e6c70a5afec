import io

import deflate


def inflate(stream):
    return deflate.DeflateIO(io.BytesIO(stream)).read()
