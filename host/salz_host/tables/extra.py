"""The libraries that only tables and plots need."""

import importlib.util


class MissingExtraError(ModuleNotFoundError):
    """The message has the command that installs it."""


def require(*libraries: str) -> None:
    for name in libraries:
        if not importlib.util.find_spec(name):
            raise MissingExtraError(
                f"this needs {name}, from the extra salz[tables]: run `pip install '.[tables]'` in "
                "salz's clone, or `pip install pandas pyarrow matplotlib`",
                name=name,
            )
