"""Posts a batch of readings as gzip, which any web server can unpack.

Connect to your network first, in boot.py, and set URL.
"""

import gc
import io
import json
import time

import requests

import salz

URL = ""


def upload(url: str, readings: list) -> int:
    body = io.BytesIO()
    with salz.Compressor(body, format="gzip") as compressor:
        json.dump(readings, compressor)
    headers = {"Content-Type": "application/json", "Content-Encoding": "gzip"}
    response = requests.post(url, data=body.getvalue(), headers=headers, timeout=30)
    response.close()
    return response.status_code


if __name__ == "__main__":
    batch = [{"time": time.time(), "free": gc.mem_free()} for _ in range(100)]  # type: ignore[attr-defined]
    print(upload(URL, batch) if URL else "Set URL to your server's address.")
