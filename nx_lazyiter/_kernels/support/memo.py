"""Memoised recursion with bounded memory and no depth limit."""

from collections.abc import Callable, Generator, Hashable, Iterable, Iterator
from itertools import chain, islice
from typing import Any, Self, TypeVar

from .clock import Clock

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")

CHUNK = 2**15  # the most items of a stream that are held at once


class Memo(dict[K, V]):
    """A table of results that empties itself when it gets too heavy.

    An entry weighs about as much as the number of node sets in it. Sets of many
    nodes take more room, so the capacity falls with the graph's size ``n``.
    """

    BYTES = 128 * 2**20

    def __init__(self, n: int) -> None:
        self.n = n
        self.weight = 0

        # A mask takes about one byte for 7 nodes, on top of a fixed cost for its entry.
        bytes_per_set = 120 + n // 7
        self.capacity = self.BYTES // bytes_per_set

    @classmethod
    def for_sets(cls, n: int) -> Self:
        """Return a table whose keys are sets, which take more room than masks."""
        return cls(min(64 * n, 10**6))

    def keep(self, key: K, value: V, weight: int = 1) -> V:
        """Store a result, and return it."""
        self.weight += weight
        if self.weight > self.capacity:
            self.clear()
            self.weight = weight
        self[key] = value
        return value

    def __reduce__(self) -> tuple[type, tuple[int, ...]]:
        return Memo, (self.n,)  # workers get an empty table, which is cheap to send


class ByteMemo(Memo[K, V]):
    """A larger table, for scores of data. An entry's weight is its size in bytes."""

    BYTES = 256 * 2**20

    def __init__(self) -> None:
        super().__init__(n=0)
        self.capacity = self.BYTES

    def __reduce__(self) -> tuple[type, tuple[int, ...]]:
        return ByteMemo, ()


class Memos(dict[str, Any]):
    """All that has been worked out for one component. A new name gives a `Memo`."""

    def __init__(self, n: int) -> None:
        self.n = n

    def __missing__(self, name: str) -> Memo[Any, Any]:
        memo: Memo[Any, Any] = Memo(self.n)
        self[name] = memo
        return memo

    def once(self, name: str, compute: Callable[[], V]) -> V:
        """Return a value that is computed when it is first asked for."""
        if name not in self:
            self[name] = compute()
        value: V = self[name]
        return value


def chunks(items: Iterable[V]) -> Iterator[list[V]]:
    """Cut a stream into lists of at most `CHUNK` items."""
    stream = iter(items)
    while True:
        chunk = list(islice(stream, CHUNK))
        if not chunk:
            return
        yield chunk


def remembered(memo: Memo[K, list[V]], key: K, stream: Iterator[V]) -> Iterable[V]:
    """Return a stream's items from the table, and store them there if they are few."""
    items = memo.get(key)
    if items is None:
        items = list(islice(stream, CHUNK))
        if len(items) == CHUNK:  # There may be too many to hold, so the rest streams.
            return chain(items, stream)
        memo.keep(key, items, weight=3 + 5 * len(items))
    return items


def unwind(
    first: Generator[K, V, V],
    solve: Callable[[K], Generator[K, V, V]],
    memo: Memo[K, V],
    clock: Clock,
) -> V:
    """Run a recursion that is written with ``yield`` in place of a call.

    Where a function would say ``x = solve(key)``, its generator says
    ``x = yield key``. The pending calls live in a list, not on Python's stack.
    """
    calls = [first]
    keys: list[K] = []  # the key that each call but the first is solving
    answer: Any = None  # what the last call waits for; None if it has not begun
    while True:
        # The last call runs until it asks for another key, or returns. Sending None
        # to a generator begins it.
        try:
            key = calls[-1].send(answer)
        except StopIteration as finished:
            # It has returned, and its result is the answer that its caller waits for.
            result: V = finished.value
            if not keys:
                return result
            calls.pop()
            answer = memo.keep(keys.pop(), result, weight=3)
        else:
            # It has asked for a key, which takes a new call unless the table has it.
            answer = memo.get(key)
            if answer is None:
                clock.check()
                keys.append(key)
                calls.append(solve(key))


def recall(
    key: K, solve: Callable[[K], Generator[K, V, V]], memo: Memo[K, V], clock: Clock
) -> V:
    """Return the answer for a key from the table, or from such a recursion."""
    answer = memo.get(key)
    if answer is None:
        answer = unwind(solve(key), solve, memo, clock)
        memo.keep(key, answer, weight=3)
    return answer
