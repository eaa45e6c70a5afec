"""Logs all the time, and uploads the lines that the server does not have whenever it can.

Each line begins with a number that counts up, and a file keeps the last that was sent. After a
power cut a batch may be sent twice, so the server should go by those numbers. Set URL.
"""

import gc
import time

import requests

import salz

URL = ""
LOG = "backlog.salz"


def number_of(line: bytes) -> int:
    return int(line.split(b",")[0])


def post(lines: list) -> None:
    response = requests.post(URL, data=b"".join(lines), timeout=30)
    response.close()
    if response.status_code // 100 != 2:
        raise OSError(response.status_code)
    with open(LOG + "-sent", "wb") as file:
        file.write(lines[-1])


def upload() -> None:
    with open(LOG + "-sent", "a+b") as file:
        file.seek(0)
        sent = number_of(file.read() or b"0")
    batch = []
    with salz.open(LOG, "rb", gaps="skip") as lines:
        for line in lines:
            assert isinstance(line, bytes)
            if number_of(line) > sent:
                batch.append(line)
            if len(batch) == 100:
                post(batch)
                batch = []
    if batch:
        post(batch)


with salz.open(LOG, format="fields", max_bytes=50_000) as log:
    number = max([0] + [number_of(line) for line in salz.tail(LOG, 1, gaps="skip")])
    while True:
        number += 1
        print(number, time.time(), gc.mem_free(), sep=",", file=log)  # type: ignore[attr-defined]
        if URL and not number % 60:
            log.flush()
            try:
                upload()
            except OSError as error:
                print("The backlog waits:", error)
        time.sleep(10)
