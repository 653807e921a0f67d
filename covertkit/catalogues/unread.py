"""The entries of a catalogue that give no element set, and the rule for which of them stop the reading."""

from collections import Counter

from ..errors import InputError

EMPTY = "empty"
ELSEWHERE = "unreadable but not geosynchronous"
SKIPPED = "unreadable and skipped"


class Unread:
    """Counts the entries that were left out, by reason. One that could be a warden is left out only on request."""

    def __init__(self, skip_damaged: bool = False) -> None:
        self.counts: Counter[str] = Counter()
        self._skip_damaged = skip_damaged
        self._first_damage: dict[str, str] = {}

    def add_empty(self) -> None:
        """Count an entry that says nothing of any object."""
        self.counts[EMPTY] += 1

    def add_damaged(self, message: str, is_elsewhere: bool = False) -> None:
        """Count a damaged entry, or raise. `is_elsewhere` says that its sound part proves another kind of orbit."""
        if not is_elsewhere and not self._skip_damaged:
            raise InputError(
                f"{message} This could be a warden. To go on without it, say skip_damaged=True or --skip-damaged."
            )
        reason = ELSEWHERE if is_elsewhere else SKIPPED
        self.counts[reason] += 1
        self._first_damage.setdefault(reason, message)

    def describe(self) -> str:
        """Say what was left out, and where the first damage is. Return "" if nothing was."""
        counts = ", ".join(f"{count:,} {reason}" for reason, count in self.counts.items())
        first = self._first_damage.get(SKIPPED) or self._first_damage.get(ELSEWHERE)
        return counts and f"Entries left out: {counts}." + (f" See {first}" if first else "")

    def doubts(self) -> list[str]:
        """Return a sentence if a warden may have been left out."""
        return [f"A warden may be missing. {self.describe()}"] if SKIPPED in self.counts else []
