"""Stands in for an SD card: a FAT filesystem in the file card.img."""

import vfs

BLOCK, BLOCKS = 512, 96
spoilt = []  # a block that begins with one of these cannot be read


class Card:
    def __init__(self, file):
        self.file = file

    def readblocks(self, number, buffer):
        self.file.seek(number * BLOCK)
        data = self.file.read(len(buffer))
        if any(data.startswith(start) for start in spoilt):
            raise OSError(5)
        buffer[:] = data

    def writeblocks(self, number, buffer):
        self.file.seek(number * BLOCK)
        self.file.write(buffer)

    def ioctl(self, request, argument):
        self.file.flush()
        return {4: BLOCKS, 5: BLOCK}.get(request, 0)


def filesystem():
    try:
        return vfs.VfsFat(Card(open("card.img", "r+b")))
    except OSError:
        card = Card(open("card.img", "w+b"))
        for number in range(BLOCKS):
            card.writeblocks(number, bytes(BLOCK))
        vfs.VfsFat.mkfs(card)
        return vfs.VfsFat(card)


def spoil(path):
    with open(path, "rb") as file:
        spoilt.append(file.read(40))
