"""Logs a reading each second, and serves the last ten as a web page.

Connect to your network first, in boot.py.
"""

import asyncio
import gc
import time

import salz

ADDRESS = "0.0.0.0", 80
LOG = "page.salz"


async def answer(request: asyncio.StreamReader, reply: asyncio.StreamWriter) -> None:
    try:
        while await request.readline() not in (b"", b"\r\n"):
            pass
        log.flush()  # a reader sees all up to the last flush
        reply.write(b"HTTP/1.0 200 OK\r\nContent-Type: text/plain\r\nRefresh: 10\r\n\r\n")
        reply.write(b"".join(salz.tail(LOG, 10)))
        await reply.drain()
    finally:
        reply.close()
        await reply.wait_closed()


async def main() -> None:
    await asyncio.start_server(answer, *ADDRESS)
    while True:
        print(time.time(), gc.mem_free(), sep=",", file=log)  # type: ignore[attr-defined]
        await asyncio.sleep(1)


# Short segments keep `tail` quick.
with salz.open(LOG, format="fields", min_free=65536, restart=16384) as log:
    asyncio.run(main())
