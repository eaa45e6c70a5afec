"""Logs in one task, and serves the file with microdot's `send_file` in another."""

import asyncio
import os

from microdot import Microdot, send_file

DATA = "/habit"
LOG = DATA + "/room.csv"
app = Microdot()


@app.get("/room.csv")
async def download(request):
    response = send_file(LOG, content_type="text/csv")
    response.headers["Content-Length"] = str(os.stat(LOG)[6])
    return response


@app.post("/delete")
async def delete(request):
    os.remove(LOG)
    request.app.shutdown()
    return "deleted"


async def log(count):
    for number in range(count):
        with open(LOG, "a") as file:
            print(800000000 + number, 21 + number % 50 / 10, sep=",", file=file)
        await asyncio.sleep(0)


async def serve(count, port):
    await asyncio.gather(log(count), app.start_server("127.0.0.1", port))


def main(count, port):
    asyncio.run(serve(count, port))
