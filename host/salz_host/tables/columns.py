"""Lines up the columns of a log whose header or layout changes: by name, or else by place."""


class Columns:
    """`names` has each column so far, and "" for one that has none.

    `places` has the column for each cell of the rows that now follow.
    """

    def __init__(self) -> None:
        self.names: list[str] = []
        self.places: list[int] = []

    def name(self, names: list[str]) -> None:
        """Follow a header. Columns that had no name so far take theirs from it, by place."""
        before, self.places = self.places, []
        for index, name in enumerate(names):
            place = self._named(name)
            if place is None and index < len(before) and not self.names[before[index]]:
                place = before[index]
                self.names[place] = name
            self.places.append(self._add(name) if place is None else place)

    def widen(self, width: int) -> None:
        """Follow rows that have so many cells, and no header of their own."""
        spare = [n for n, name in enumerate(self.names) if not name and n not in self.places]
        self.places = list(self.places)
        while len(self.places) < width:
            self.places.append(spare.pop(0) if spare else self._add(""))

    def count_known(self, names: list[str]) -> int:
        return len({name.strip() for name in names} & {name.strip() for name in self.names} - {""})

    def _named(self, name: str) -> int | None:
        """A name that a header has twice means its first column, and then its second."""
        for place, known in enumerate(self.names):
            if name and known.strip() == name.strip() and place not in self.places:
                return place
        return None

    def _add(self, name: str) -> int:
        self.names.append(name)
        return len(self.names) - 1
