"""How a record is printed, and how a notebook shows a plan."""

from dataclasses import KW_ONLY, InitVar, dataclass, fields
from typing import Any, NamedTuple, Self

from .._boundary.messages import as_html, brief, show


class Words(NamedTuple):
    """What a score means."""

    meaning: str  # such as "orients at least 11 of 17 edges"
    quantity: str  # such as "edges oriented, in the worst case"


class _Itself:
    """An attribute that gives the record it is read from, and None on the class."""

    def __get__(self, record: Any, owner: type) -> Any:
        return record


@dataclass(frozen=True, repr=False, eq=False)
class Shown:
    """A record with a score. What the score means is kept beside its fields."""

    # These are slots, so that vars(record) has the fields alone.
    __slots__ = ("_fixed", "_meaning", "_order", "_quantity")

    # dataclasses.replace reads every argument of the new record from the old one. This
    # argument is no field, and so hands over the old record itself, with its slots.
    _: KW_ONLY
    _original: InitVar[Any] = _Itself()

    def __post_init__(self, _original: Any) -> None:
        """Keep what still holds of the record that this one replaces."""
        # The words quote the score, so they hold only if no field has changed.
        kept = Shown.__slots__ if _original == self else ("_fixed", "_order")
        for name in kept:
            if hasattr(_original, name):
                object.__setattr__(self, name, getattr(_original, name))

    def _explained(
        self, words: Words, order: tuple[Any, ...] = (), fixed: tuple[Any, ...] = ()
    ) -> Self:
        """Attach the words for the score, the experiments in order, and fixed ones."""
        # The record is frozen, so a plain assignment would be refused.
        object.__setattr__(self, "_fixed", fixed)
        object.__setattr__(self, "_meaning", words.meaning)
        object.__setattr__(self, "_quantity", words.quantity)
        object.__setattr__(self, "_order", order)
        return self

    @property
    def _words(self) -> Words:
        """The words for the score, or plain ones if the record was made by hand."""
        record: Any = self
        meaning = getattr(self, "_meaning", f"scores {brief(record.score)}")
        quantity = getattr(self, "_quantity", "score")
        return Words(meaning, quantity)

    def __getstate__(self) -> Any:
        """Give the usual state; the oldest pickle protocols want that said."""
        return super().__getstate__()

    def __setstate__(self, state: Any) -> None:
        """Restore a pickle or a copy, with or without the words."""
        # If any slot was set, the state is a pair: the fields, and then the slots.
        if isinstance(state, tuple):
            in_fields, in_slots = state
            state = in_fields | in_slots
        for name, value in state.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        """Show the fields, with numbers of many hundred digits rounded."""
        record: Any = self
        shown = (f"{f.name}={show(getattr(self, f.name))}" for f in fields(record))
        return f"{type(self).__name__}({', '.join(shown)})"

    def _repr_html_(self) -> str:
        plan: Any = self
        subject = f"A plan of {counted(len(plan.experiments), 'experiment')}"
        listed = "; ".join(map(joined, plan.experiments))
        if listed:
            subject += f" ({listed})"
        if plan.optimal:
            proof = "It is proved optimal."
        else:
            proof = f"It is not proved optimal; no plan beats {brief(plan.bound)}."
        return as_html(f"{subject} that {self._words.meaning}. {proof}")


def joined(targets: frozenset[Any]) -> str:
    """Name the targets of one experiment."""
    return " + ".join(sorted(map(str, targets)))


def counted(number: int, noun: str) -> str:
    """Write "1 edge", or "2 edges"."""
    if number == 1:
        return f"{number} {noun}"
    return f"{number} {noun}s"
