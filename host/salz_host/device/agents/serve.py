"""The unix port's end of a UnixLink: executes each line of hex as code."""

import binascii
import sys

space = {"__name__": "__main__"}
while line := sys.stdin.readline():
    try:
        exec(binascii.unhexlify(line.strip()), space)
        print("\x04ok")
    except Exception as error:
        print("%s: %s\n\x04failed" % (type(error).__name__, error))
