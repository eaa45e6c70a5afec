"""The archive that `salz sync` keeps of each log. docs/host.md says what it promises.

`rules.sync` is a visit from start to end, and each of its steps has a module:

anchor   Is this the log that the last visit saw?
review   Have the parts that are archived changed, or come back?
steps    What is new, and in what order?
overlap  Which of those records came earlier, from the journal?
adding   How does each piece go into the archive?

`store` has the archive's files, `state` the note beside them, and `lock` keeps other runs out.
"""

from .lock import locked
from .report import Report
from .rules import forget, sync
from .state import ArchiveError
from .store import Archive

__all__ = ["Archive", "ArchiveError", "Report", "forget", "locked", "sync"]
