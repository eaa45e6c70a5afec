"""Packs readings into packets of 51 bytes, and unpacks them as a gateway would, with no radio.

A real primer is a file of your own records, from `salz tune my.csv --packet 51`.
"""

import binascii

import salz


def reading(minute: int) -> bytes:
    heat = 200 + minute * 7 % 23
    return b"%d,%d.%d,ok\n" % (1700000000 + 60 * minute, heat // 10, heat % 10)


def send(packet: bytes) -> None:
    """Your radio goes here."""
    records = salz.unpack(packet, PRIMER)
    print(binascii.hexlify(packet).decode(), "holds", records.count(b"\n"), "records")


PRIMER = b"".join(reading(minute) for minute in range(100))
packer = salz.Packer(PRIMER, size=51)
for minute in range(5000, 5300):
    while not packer.add(reading(minute)):
        send(packer.take())
send(packer.take())
