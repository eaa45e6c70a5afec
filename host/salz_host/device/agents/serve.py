"""The unix port's end of a UnixLink: executes code that follows a line with its size."""

import sys

space = {"__name__": "__main__"}
while size := sys.stdin.readline():
    try:
        exec(sys.stdin.buffer.read(int(size)), space)
        print("\x04ok")
    except Exception as error:
        print("%s: %s\n\x04failed" % (type(error).__name__, error))
