"""What is left to learn, as one small class for each way to measure it.

An objective says what an undirected part is worth, how independent parts combine,
and how that *loss* reads as a score. That is all that `Recurrence` and the plain
search need, so a new subclass works in every design function.
"""

import math
import operator
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from collections.abc import Set as AbstractSet
from fractions import Fraction
from functools import partial
from typing import Any, ClassVar, TypeAlias

from ..component import Component
from ..support.clock import Clock
from ..support.masks import mask_of
from ..support.memo import Memo
from .subgraphs import Subgraphs

Value: TypeAlias = int | Fraction


class Objective(ABC):
    """A loss that adds up over parts, and a score that is the loss removed.

    A subclass keeps one promise: orienting more edges never raises the loss.
    """

    unit: ClassVar[int] = 0  # the loss of a fully oriented graph
    combine: Callable[[Any, Any], Any] = staticmethod(operator.add)
    combine_all: Callable[[Iterable[Any]], Any] = staticmethod(sum)
    wording = "scores at least {score} of {whole}"

    @classmethod
    def in_case(cls, average: bool) -> "Objective":
        """Return the objective for the average or for the worst case."""
        return cls()

    @abstractmethod
    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Return the function that gives the loss of a part with no target."""

    def untouched(self, component: Component) -> int:
        """Return the loss of a whole component with no target."""
        graph = Subgraphs(component, Clock())
        return self.measure(graph)(graph.everything)

    def special(self, component: Component) -> int:
        """Return the mask of the nodes that cannot swap with a twin unnoticed."""
        return (1 << component.n) - 1

    def unseen(self, component: Component) -> AbstractSet[tuple[int, int]] | None:
        """Return the undirected edges that never add to the loss, if that is known."""
        return None

    def combine_totals(self, totals: Sequence[int], sizes: Iterable[int]) -> int:
        """Sum the loss over the DAGs of several parts, from each part's own sum."""
        whole, dags = 0, 1
        for total, size in zip(totals, sizes, strict=True):
            whole, dags = whole * size + total * dags, dags * size
        return whole

    def replace(self, whole: Any, old: Any, new: Any) -> Any:
        """Return the loss of the whole once one part goes from ``old`` to ``new``."""
        return whole - old + new

    def progress(self, old: Value, new: Value) -> Value:
        """Measure a fall in one part's loss, on a scale on which parts add up."""
        return old - new

    def score(self, untouched: int, loss: Value) -> Value | float:
        """Return what the user sees."""
        return untouched - loss


class Anonymous(Objective):
    """An objective that sees only a part's numbers of edges and of DAGs.

    So nodes that a symmetry swaps are interchangeable, which is what most shortcuts
    rest on. It also promises that every undirected edge shows in the loss.
    """

    @abstractmethod
    def of(self, edges: int, dags: int) -> int:
        """Return the loss of a part with so many undirected edges and DAGs."""

    def special(self, component: Component) -> int:
        """Single out no node."""
        return 0

    def unseen(self, component: Component) -> AbstractSet[tuple[int, int]]:
        """Overlook no edge."""
        return frozenset()


class OrientedEdges(Anonymous):
    """The loss is the number of undirected edges."""

    wording = "orients at least {score} of {whole} edges"

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Count edges."""
        return graph.edges

    def untouched(self, component: Component) -> int:
        """Count edges, with no need for masks."""
        return component.edges

    def of(self, edges: int, dags: int) -> int:
        """Take the edges."""
        return edges


class ClassSize(Anonymous):
    """The loss is the number of DAGs. It multiplies, and is its own score."""

    unit = 1
    combine = staticmethod(operator.mul)
    combine_all = staticmethod(math.prod)
    wording = "leaves at most {score} of {whole} DAGs"

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Count DAGs."""
        return graph.count

    def untouched(self, component: Component) -> int:
        """Count DAGs, with no need for masks."""
        return component.size

    def of(self, edges: int, dags: int) -> int:
        """Take the DAGs."""
        return dags

    def combine_totals(self, totals: Sequence[int], sizes: Iterable[int]) -> int:
        """Multiply: a sum of products over independent parts is a product of sums."""
        return math.prod(totals)

    def replace(self, whole: Any, old: Any, new: Any) -> Any:
        """Swap one factor."""
        return (whole // old if type(whole) is type(old) is int else whole / old) * new

    def progress(self, old: Value, new: Value) -> Value:
        """Take logarithms."""
        ratio = Fraction(old, new)  # which a float could not hold
        return Fraction(math.log(ratio.numerator) - math.log(ratio.denominator))

    def score(self, untouched: int, loss: Value) -> Value | float:
        """Return the loss itself."""
        return loss


class Entropy(Anonymous):
    """The loss is log2 of the number of DAGs, in fixed point, so that it adds up."""

    wording = "gains at least {score} of {whole} bits"
    _ONE = 2**50

    @classmethod
    def in_case(cls, average: bool) -> Objective:
        """In the worst case, the largest class has the largest logarithm too."""
        return cls() if average else _WorstEntropy()

    def __init__(self) -> None:
        self._logs: Memo[int, int] = Memo(1000)

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Count DAGs, and take the logarithm."""
        return partial(self._of_nodes, graph)

    def untouched(self, component: Component) -> int:
        """Do the same with no need for masks."""
        return self.of(0, component.size)

    def of(self, edges: int, dags: int) -> int:
        """Round small prime factors one by one, so that equal products stay tied."""
        if (log := self._logs.get(dags)) is None:
            log, rest = 0, dags
            for factor in range(2, min(dags, 128)):
                while rest % factor == 0:
                    log, rest = (
                        log + round(math.log2(factor) * self._ONE),
                        rest // factor,
                    )
            log = self._logs.keep(dags, log + round(math.log2(rest) * self._ONE))
        return log

    def _of_nodes(self, graph: Subgraphs, nodes: int) -> int:
        return self.of(0, graph.count(nodes))

    def score(self, untouched: int, loss: Value) -> float:
        """Return bits."""
        return float((untouched - loss) / self._ONE)


class _WorstEntropy(ClassSize):
    wording = Entropy.wording

    def score(self, untouched: int, loss: Value) -> float:
        return math.log2(untouched) - math.log2(int(loss))


class WeightedEdges(Objective):
    """The loss is the weight of the undirected edges, in units of ``1 / scale``.

    ``weights`` are keyed by rising pairs of numbers in the whole graph.
    """

    wording = "orients a weight of at least {score} of {whole}"

    def __init__(
        self,
        weights: Mapping[tuple[int, int], int],
        default: int,
        scale: int,
        is_float: bool,
    ) -> None:
        self._weights, self._default = weights, default
        self._scale, self._is_float = scale, is_float

    def within(self, component: Component) -> dict[tuple[int, int], int]:
        """Return the weights of a component's undirected edges, by rising pairs."""
        members, weights = component.members, {}
        for v, row in enumerate(component.earlier_lines):
            for u in row:
                a, b = sorted((members[u], members[v]))
                weights[u, v] = self._weights.get((a, b), self._default)
        return weights

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Count edges at the commonest weight, and correct for the others."""
        usual, odd = self._usual(graph.component)
        extras = [(mask_of(edge), weight - usual) for edge, weight in odd.items()]
        return partial(self._weigh, graph, usual, extras, Memo(graph.n))

    @staticmethod
    def _weigh(
        graph: Subgraphs,
        usual: int,
        extras: list[tuple[int, int]],
        found: Memo[int, int],
        nodes: int,
    ) -> int:
        if (weight := found.get(nodes)) is None:
            extra = sum([more for ends, more in extras if ends & nodes == ends])
            weight = found.keep(nodes, usual * graph.edges(nodes) + extra)
        return weight

    def untouched(self, component: Component) -> int:
        """Add all weights up."""
        return sum(self.within(component).values())

    def special(self, component: Component) -> int:
        """Single out the ends of the edges that have an unusual weight."""
        return mask_of({v for edge in self._usual(component)[1] for v in edge})

    def unseen(self, component: Component) -> AbstractSet[tuple[int, int]]:
        """Overlook the edges that weigh nothing."""
        return {edge for edge, weight in self.within(component).items() if not weight}

    def score(self, untouched: int, loss: Value) -> Value | float:
        """Return the weight oriented, as the kind of number that came in."""
        gain = Fraction(untouched - loss, self._scale)
        return float(gain) if self._is_float and gain < 10**308 else gain

    def _usual(self, component: Component) -> tuple[int, dict[tuple[int, int], int]]:
        weights = self.within(component)
        ((usual, _),) = Counter(weights.values()).most_common(1)
        return usual, {edge: w for edge, w in weights.items() if w != usual}
