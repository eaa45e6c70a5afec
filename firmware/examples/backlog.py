"""Logs all the time, and uploads the lines that the server does not have whenever it can.

A file keeps the bookmark of what has been sent. If the power goes between a post and the saving of
its bookmark, those lines are sent again. Set URL.
"""

import gc
import time

import requests

import salz

URL = ""
LOG = "backlog.salz"
BOOKMARK = "backlog.bookmark"


def last_bookmark() -> "str | None":
    try:
        with open(BOOKMARK) as file:
            return file.read() or None
    except OSError:
        return None  # nothing has been sent yet


def post(lines: str) -> None:
    response = requests.post(URL, data=lines.encode(), timeout=30)
    response.close()
    if response.status_code // 100 != 2:
        raise OSError(response.status_code)


def upload() -> None:
    """What rotation has dropped cannot be sent, so it skips gaps."""
    with salz.open(LOG, "r", after=last_bookmark(), gaps="skip") as reader:
        while lines := "".join(str(reader.readline()) for _ in range(100)):
            post(lines)
            with open(BOOKMARK, "w") as file:
                file.write(reader.bookmark())


def main() -> None:
    with salz.open(LOG, format="fields", max_bytes=50_000) as log:
        while True:
            for _ in range(60):
                print(time.time(), gc.mem_free(), sep=",", file=log)  # type: ignore[attr-defined]
                time.sleep(10)
            log.flush()
            try:
                if URL:
                    upload()
            except OSError as error:
                print("The backlog waits:", error)


if __name__ == "__main__":
    main()
