"""How a plan is printed, and how a notebook shows it."""

from dataclasses import fields
from typing import Any, Self

from ..errors import as_html, brief, show


class Shown:
    """A plan's record. What its score means is kept beside its fields."""

    _meaning = ""

    def _explained(self, words: str) -> Self:
        """Attach the sentence that a notebook shows."""
        object.__setattr__(self, "_meaning", words)
        return self

    def __repr__(self) -> str:
        """Show the fields, with numbers of many hundred digits rounded."""
        record: Any = self
        shown = (f"{f.name}={show(getattr(self, f.name))}" for f in fields(record))
        return f"{type(self).__name__}({', '.join(shown)})"

    def _repr_html_(self) -> str:
        record: Any = self
        rounds = getattr(self, "experiments", None)
        if rounds is None:
            rounds = [[v] for v in sorted(record.targets, key=str)]
        listed = "; ".join(" + ".join(sorted(map(str, nodes))) for nodes in rounds)
        count = f"{len(rounds)} experiment{'s' * (len(rounds) != 1)}"
        meaning = self._meaning or f"scores {brief(record.score)}"
        proof = (
            "It is proved optimal."
            if record.optimal
            else f"It is not proved optimal; no plan beats {brief(record.bound)}."
        )
        words = (
            f"A plan of {count}{f' ({listed})' * bool(listed)} that {meaning}. {proof}"
        )
        return as_html(words)
