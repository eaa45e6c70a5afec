"""Knows which features were not installed. docs/boards.md lists them."""

LEFT_OUT: "tuple[str, ...]" = ()  # `salz deploy --only` fills this in
ABSENT = "%s is not installed: add it to `salz deploy --only`"


def require(feature: str) -> None:
    if feature in LEFT_OUT:
        raise ImportError(ABSENT % feature)
