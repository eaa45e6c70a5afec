"""What a log must hold, given what its calls returned and raised."""

# What is known of a record.
TAKEN = "taken"  # its write returned, so the next flush must store it
SAFE = "safe"  # it must be there, unless rotation dropped it
UNSURE = "unsure"  # it may be there, whole, or not
REFUSED = "refused"  # it must not be there

WIDTH = 16  # of a record that samples can take


class Wrong(Exception):
    """salz has broken a promise."""


def demand(condition, *what):
    if not condition:
        raise Wrong(*what)


class Model:
    """The records of one log. Each writer, the program or a callback, has its own order."""

    def __init__(self, path, sized):
        self.path = path
        self.sized = sized
        self.texts = []
        self.states = []
        self.may_drop = False  # it has had a limit that it can have reached
        self.caps = set()  # that it was opened with; None for any other limit, or none
        self.wipes = 0

    def new(self, writer, padding):
        """Return the number of a new record."""
        number = len(self.texts)
        text = "%s,%d,%d" % (writer, number, number * number * 7919 % 100003)
        if self.sized:
            text += "_" * (WIDTH - 1 - len(text))
        else:
            text += "".join(chr(97 + (number + at) * at * 31 % 97 % 26) for at in range(padding))
        self.texts.append((text + "\n").encode())
        self.states.append(UNSURE)
        return number

    def mark(self, numbers, state):
        for number in numbers:
            self.states[number] = state

    def change(self, old, new, end=None):
        for number, state in enumerate(self.states[:end]):
            if state == old:
                self.states[number] = new

    def numbers_in(self, lines):
        """Return the records' numbers. Each must be whole, true, in order and there once."""
        found = []
        last = {}
        for line in lines:
            if not line.startswith(b"#"):  # a header
                fields = line.split(b",")
                number = int(fields[1]) if len(fields) == 3 and fields[1].isdigit() else -1
                demand(0 <= number < len(self.texts), self.path, "invented", line)
                demand(self.texts[number] == line, self.path, "spoilt", line)
                demand(number > last.get(line[0], -1), self.path, "repeated or misplaced", line)
                last[line[0]] = number
                found.append(number)
        return found

    def check(self, lines, states):
        """Check what a reader gave, against the states at its opening. Tell whether any dropped."""
        found = set(self.numbers_in(lines))
        begun = set()
        dropped = False
        for number, state in enumerate(states):
            writer = self.texts[number][0]
            if number in found:
                demand(state != REFUSED, self.path, "was refused or wiped", number)
                begun.add(writer)
            elif state == SAFE:
                demand(self.may_drop and writer not in begun, self.path, "lost", number)
                dropped = True
        return dropped
