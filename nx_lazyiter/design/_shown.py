"""How a plan is printed, and how a notebook shows it."""

from dataclasses import fields
from typing import Any, Self

from .._boundary.messages import as_html, brief, show


class Shown:
    """A plan's record. What its score means is kept beside its fields."""

    __slots__ = ("_meaning",)  # so that vars(plan) holds the fields alone

    def _explained(self, words: str) -> Self:
        """Attach the sentence that a notebook shows."""
        object.__setattr__(self, "_meaning", words)
        return self

    def __getstate__(self) -> Any:
        """Give the usual state; the oldest pickle protocols want that said."""
        return super().__getstate__()

    def __setstate__(self, state: Any) -> None:
        """Restore a pickle or a copy, with or without the sentence."""
        own, beside = state if isinstance(state, tuple) else (state, {})
        for name, value in (own | beside).items():
            object.__setattr__(self, name, value)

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
        meaning = getattr(self, "_meaning", f"scores {brief(record.score)}")
        proof = (
            "It is proved optimal."
            if record.optimal
            else f"It is not proved optimal; no plan beats {brief(record.bound)}."
        )
        words = (
            f"A plan of {count}{f' ({listed})' * bool(listed)} that {meaning}. {proof}"
        )
        return as_html(words)
