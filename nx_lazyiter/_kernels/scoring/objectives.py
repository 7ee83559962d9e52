"""The objectives, each of which measures what is left to learn as an integer loss.

An objective gives the loss of one bucket, which is a chain component together with any
known arrows inside it. Its base class, `Sum` or `Product`, says how the losses of
independent buckets combine. That is all that the recurrence and the plain search need,
so a new subclass works in every design function.

The number of edges and the class size are the objectives of A. AhmadiTeshnizi, S.
Salehkaleybar and N. Kiyavash, "LazyIter: a fast algorithm for counting Markov
equivalent DAGs and designing experiments", ICML 2020.
"""

import math
import operator
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence, Set as AbstractSet
from fractions import Fraction
from functools import partial
from inspect import isabstract
from typing import Any, ClassVar, TypeAlias

from ..component import Component
from ..support.clock import Clock
from ..support.masks import bits, mask_of
from ..support.memo import Memo
from ..support.traversal import pieces
from .subgraphs import Subgraphs

Value: TypeAlias = int | Fraction  # a worst or a mean loss
Edge: TypeAlias = tuple[int, int]  # a rising pair

# The attributes that say how the losses of parts combine, and those that say what the
# loss of one part is.
_ARITHMETIC = "unit", "combine", "combine_all", "combine_totals", "replace", "progress"
_MEANING = (
    "of_bucket",
    "of",
    "measure",
    "initial_loss",
    "distinguished",
    "ignored",
    "weights",
)


def _combines_like(cls: type, base: type) -> bool:
    """Tell whether a class has all the arithmetic of a base class, unchanged."""
    return all(getattr(cls, name, None) == getattr(base, name) for name in _ARITHMETIC)


class Objective(ABC):
    """A loss that never rises when a bucket falls into smaller ones."""

    unit: ClassVar[int]  # the loss of a fully oriented graph
    combine: Callable[[Any, Any], Any]  # the loss of two independent parts
    combine_all: Callable[[Iterable[Any]], Any]  # and of any number
    wording: ClassVar[str]  # of a plan's guarantee
    quantity: ClassVar[str] = "score"  # for the axis of a chart

    def __init_subclass__(cls, is_base: bool = False) -> None:
        """Refuse a class that would break what the algorithms assume."""
        # Shortcuts know an objective by its class, so a subclass must mean the same.
        changes_meaning = any(name in vars(cls) for name in _MEANING)
        for parent in cls.__mro__[1:]:
            is_concrete = issubclass(parent, Objective) and not isabstract(parent)
            if is_concrete and changes_meaning:
                raise TypeError(
                    f"{cls.__name__} changes the loss of {parent.__name__}. Derive it "
                    "from Sum or Product instead."
                )
        if is_base:
            return

        # Averages, and the sharing of a budget, rest on these two.
        if not _combines_like(cls, Sum) and not _combines_like(cls, Product):
            raise TypeError(
                f"{cls.__name__} must derive from Sum or Product, and keep its way of "
                "combining parts."
            )

    @classmethod
    def in_case(cls, average: bool) -> "Objective":
        """Return the objective for the average or for the worst case."""
        return cls()

    @abstractmethod
    def of_bucket(self, graph: Subgraphs, nodes: int) -> int:
        """Return the loss of a bucket that has an edge, and holds no target."""

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Return a function that gives the loss of any node set, bucket by bucket.

        A subclass may override this with a faster function.
        """

        def loss(nodes: int) -> Any:
            buckets = pieces(bits(nodes), graph.component.lines)
            with_edges = [mask_of(bucket) for bucket in buckets if len(bucket) > 1]
            losses = [self.of_bucket(graph, bucket) for bucket in with_edges]
            if not all(isinstance(x, int) and x >= self.unit for x in losses):
                raise TypeError(
                    f"{type(self).__name__}.of_bucket must return an int of at least "
                    f"{self.unit}, but gave {losses}."
                )
            return self.combine_all(losses)

        return loss

    def initial_loss(self, component: Component) -> int:
        """Return the loss of a whole component with no target."""
        graph = Subgraphs(component, Clock())
        loss_of = self.measure(graph)
        return loss_of(graph.everything)

    def distinguished(self, component: Component) -> int:
        """Return the mask of the nodes that cannot swap with a twin unnoticed."""
        return (1 << component.n) - 1

    def ignored(self, component: Component) -> AbstractSet[Edge] | None:
        """Return the undirected edges that never add to the loss, if that is known."""
        return None

    def weights(self, component: Component) -> Mapping[Edge, int] | None:
        """Return what each undirected edge adds to the loss, if they have weights."""
        return None

    @abstractmethod
    def combine_totals(self, totals: Sequence[int], sizes: Iterable[int]) -> int:
        """Sum the loss over the DAGs of several parts, from each part's own sum."""

    @abstractmethod
    def replace(self, whole: Any, old: Any, new: Any) -> Any:
        """Return the loss of the whole once one part goes from ``old`` to ``new``."""

    @abstractmethod
    def progress(self, old: Value, new: Value) -> Value:
        """Measure a fall in one part's loss, on a scale on which parts add up."""

    @abstractmethod
    def score(self, initial_loss: int, loss: Value) -> Value | float:
        """Return what the user sees."""


class Sum(Objective, is_base=True):
    """A loss that adds up over parts. The score is the loss removed."""

    unit = 0
    wording = "scores at least {score} of {whole}"
    combine = staticmethod(operator.add)
    combine_all = staticmethod(sum)

    def combine_totals(self, totals: Sequence[int], sizes: Iterable[int]) -> int:
        """Count each part's sum once for each DAG of the others."""
        # Invariant: the parts so far have ``dags`` DAGs, whose losses sum to ``whole``.
        whole = 0
        dags = 1
        for total, size in zip(totals, sizes, strict=True):
            whole = whole * size + total * dags
            dags *= size
        return whole

    def replace(self, whole: Any, old: Any, new: Any) -> Any:
        return whole - old + new

    def progress(self, old: Value, new: Value) -> Value:
        return old - new

    def score(self, initial_loss: int, loss: Value) -> Value | float:
        return initial_loss - loss


class Product(Objective, is_base=True):
    """A loss of 1 or more that multiplies over parts. It is its own score."""

    unit = 1
    wording = "leaves at most {score} of {whole}"
    combine = staticmethod(operator.mul)
    combine_all = staticmethod(math.prod)

    def combine_totals(self, totals: Sequence[int], sizes: Iterable[int]) -> int:
        """Multiply: a sum of products over independent parts is a product of sums."""
        return math.prod(totals)

    def replace(self, whole: Any, old: Any, new: Any) -> Any:
        # The old loss is a factor of the whole, so integers divide with no remainder.
        if type(whole) is int and type(old) is int:
            return whole // old * new
        return whole / old * new

    def progress(self, old: Value, new: Value) -> Value:
        # The logarithms of factors add up. The ratio may be too large for a float, so
        # its numerator and its denominator are taken separately.
        ratio = Fraction(old, new)
        return Fraction(math.log(ratio.numerator) - math.log(ratio.denominator))

    def score(self, initial_loss: int, loss: Value) -> Value | float:
        return loss


class LabelInvariantObjective(Objective, is_base=True):
    """A loss that depends only on a bucket's numbers of edges and of DAGs.

    Twins are then interchangeable, which most of the fast methods rely on. A subclass
    also promises that every undirected edge adds to the loss. It must derive from `Sum`
    or `Product` as well.
    """

    @abstractmethod
    def of(self, edges: int, dags: int) -> int:
        """Return the loss of a bucket with so many undirected edges and DAGs."""

    def of_bucket(self, graph: Subgraphs, nodes: int) -> int:
        return self.of(graph.edges(nodes), graph.count(nodes))

    def distinguished(self, component: Component) -> int:
        return 0

    def ignored(self, component: Component) -> AbstractSet[Edge]:
        return frozenset()


class OrientedEdges(LabelInvariantObjective, Sum):
    """The loss is the number of undirected edges."""

    wording = "orients at least {score} of {whole} edges"
    quantity = "edges oriented"

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        return graph.edges

    def initial_loss(self, component: Component) -> int:
        return component.edges

    def of(self, edges: int, dags: int) -> int:
        return edges


class ClassSize(LabelInvariantObjective, Product):
    """The loss is the number of DAGs."""

    wording = "leaves at most {score} of {whole} DAGs"
    quantity = "DAGs left"

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        return graph.count

    def initial_loss(self, component: Component) -> int:
        return component.size

    def of(self, edges: int, dags: int) -> int:
        return dags


class Entropy(LabelInvariantObjective, Sum):
    """The loss is log2 of the number of DAGs, in fixed point, so that it adds up."""

    wording = "gains at least {score} of {whole} bits"
    quantity = "bits gained"
    ONE = 2**50  # the loss that stands for one bit

    @classmethod
    def in_case(cls, average: bool) -> Objective:
        """In the worst case, the largest class has the largest logarithm too."""
        return cls() if average else _WorstEntropy()

    def __init__(self) -> None:
        self._logs: Memo[int, int] = Memo(1000)

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        edges = 0  # they do not matter, so they are not counted
        return lambda nodes: self.of(edges, graph.count(nodes))

    def initial_loss(self, component: Component) -> int:
        return self.of(edges=0, dags=component.size)

    def of(self, edges: int, dags: int) -> int:
        """Round small prime factors one by one, so that equal products stay tied."""
        log = self._logs.get(dags)
        if log is None:
            log = 0
            rest = dags
            # Only a prime can divide the rest, since all smaller factors are gone.
            for factor in range(2, min(dags, 128)):
                while rest % factor == 0:
                    log += round(math.log2(factor) * self.ONE)
                    rest //= factor
            log += round(math.log2(rest) * self.ONE)
            self._logs.keep(dags, log)
        return log

    def score(self, initial_loss: int, loss: Value) -> float:
        """Return the bits gained. Rounding must not take a tiny gain below 0."""
        gain = max(initial_loss - loss, 0)
        return float(gain / self.ONE)


class _WorstEntropy(ClassSize):
    wording = Entropy.wording
    quantity = Entropy.quantity

    def score(self, initial_loss: int, loss: Value) -> float:
        # The loss is a class size, and only the score is in bits.
        gain = math.log2(initial_loss) - math.log2(int(loss))
        return max(gain, 0.0)


class WeightedEdges(Sum):
    """The loss is the weight of the undirected edges, in units of ``1 / scale``.

    ``weights`` are keyed by rising pairs of numbers in the whole graph.
    """

    wording = "orients a weight of at least {score} of {whole}"
    quantity = "weight oriented"

    def __init__(
        self, weights: Mapping[Edge, int], default: int, scale: int, is_float: bool
    ) -> None:
        self._weights = weights
        self._default = default
        self._scale = scale
        self._is_float = is_float

    def weights(self, component: Component) -> dict[Edge, int]:
        members = component.members
        weights = {}
        for v, row in enumerate(component.earlier_lines):
            for u in row:
                a, b = sorted((members[u], members[v]))
                weights[u, v] = self._weights.get((a, b), self._default)
        return weights

    def of_bucket(self, graph: Subgraphs, nodes: int) -> int:
        weights = self.weights(graph.component)
        inside = [edge for edge in weights if not mask_of(edge) & ~nodes]
        return sum(weights[edge] for edge in inside)

    def measure(self, graph: Subgraphs) -> Callable[[int], int]:
        """Count edges at the commonest weight, and correct for the others."""
        find_usual = partial(self._usual, graph.component)
        usual, extras = graph.memos.once("odd", find_usual)
        found: Memo[int, int] = graph.memos["weights"]
        later_ends = graph.memos.once("odd ends", lambda: mask_of(extras))

        def weigh(nodes: int) -> int:
            weight = found.get(nodes)
            if weight is None:
                excesses = [
                    excess
                    for v in bits(nodes & later_ends)
                    for earlier_end, excess in extras[v]
                    if earlier_end & nodes
                ]
                weight = usual * graph.edges(nodes) + sum(excesses)
                found.keep(nodes, weight)
            return weight

        return weigh

    def initial_loss(self, component: Component) -> int:
        return sum(self.weights(component).values())

    def distinguished(self, component: Component) -> int:
        """Single out the ends of the edges that have an unusual weight."""
        _, extras = self._usual(component)
        ends = mask_of(extras)  # the later ends
        for row in extras.values():
            for earlier_end, _ in row:
                ends |= earlier_end
        return ends

    def ignored(self, component: Component) -> AbstractSet[Edge]:
        return {edge for edge, weight in self.weights(component).items() if not weight}

    def score(self, initial_loss: int, loss: Value) -> Value | float:
        """Return the weight oriented, as the kind of number that came in."""
        gain = Fraction(initial_loss - loss, self._scale)
        if self._is_float and gain < 10**308:  # a float cannot hold much more
            return float(gain)
        return gain

    def _usual(
        self, component: Component
    ) -> tuple[int, dict[int, list[tuple[int, int]]]]:
        """Return the commonest weight, and the edges that differ from it.

        Each is listed at its later end, as the bit of its earlier end and its excess.
        """
        weights = self.weights(component)
        usual, _ = Counter(weights.values()).most_common(1)[0]
        extras = dict[int, list[tuple[int, int]]]()
        for (u, v), weight in weights.items():
            if weight != usual:
                extras.setdefault(v, []).append((1 << u, weight - usual))
        return usual, extras
