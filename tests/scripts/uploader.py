"""A logger, and the `upload` of examples/backlog.py with a server that may cut it off."""

import os
import sys

import salz


class PowerCut(BaseException):
    pass


class Server:
    """Stands in for `requests`. After so many posts it fails, before or after it has stored one."""

    status_code = 204

    def __init__(self, posts, stores_the_last, error):
        self.posts, self.stores_the_last, self.error = posts, stores_the_last, error
        self.received = []

    def post(self, url, data, timeout):
        if self.posts or self.stores_the_last:
            self.received.append(data)
        if not self.posts:
            raise self.error
        self.posts -= 1
        return self

    def close(self):
        pass


def log(path, options, first, count, mounted):
    """Write numbered lines, and leave the log open as a reset would."""
    if mounted:
        salz.mount("/data", path.rpartition("/")[0], **options)
    file = open("/data/backlog", "a") if mounted else salz.open(path, **options)
    for number in range(first, first + count):
        file.write("%d,%d,ok\n" % (number, number * number * 7919 % 100003))
        if number % 7 == 0:
            file.flush()
    file.flush()


def upload(source, home, path, posts, stores_the_last, loses_power):
    """Return what the server got, and whether the upload reached the log's end."""
    server = Server(posts, stores_the_last, PowerCut if loses_power else OSError)
    sys.modules["requests"] = server
    os.chdir(home)
    space = {"__name__": "backlog"}
    exec(source, space)
    space["LOG"] = path
    try:
        space["upload"]()
    except (OSError, PowerCut):
        return server.received, False
    return server.received, True
