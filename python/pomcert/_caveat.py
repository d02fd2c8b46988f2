"""What makes a verdict say less than it seems to."""

from typing import NamedTuple


class Caveat(NamedTuple):
    """Something that makes a verdict say less than it seems to. A plain model has none."""

    kind: str
    """As `allow` takes it, such as `"vacuous"` or `"unmatched-option"`."""
    text: str
    """For people. The wording may change."""

    def __str__(self) -> str:
        return f"caveat ({self.kind}): {self.text}"
