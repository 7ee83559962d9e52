"""The posterior within one component, by the inside-outside algorithm on its `terms`.

A pass upwards gives the total weight and the best DAG. A pass downwards gives each
parent set's probability, and a random walk downwards gives a sample. Each is linear in
the number of terms.

See J. K. Baker, "Trainable grammars for speech recognition", Journal of the Acoustical
Society of America, 1979.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from math import exp, fsum, log, log2
from random import Random

from ..component import Component
from ..support.masks import Nodes, bits
from .terms import sums_of

Factors = Callable[[int, list[int]], Iterable[float]]  # node, parent masks: their logs


class WeighedClass:
    """The DAGs of a component. Each weighs the product of its nodes' factors."""

    def __init__(self, component: Component, factors: Factors) -> None:
        self.members = component.members
        self._sums = sums_of(component)
        factors_of = self._factors_in_turn(factors)

        # For each set: the logarithms of its sum and of its heaviest way, that way's
        # term, and the chance of each term once the set is reached.
        n = len(self._sums)
        total = [0.0] * n
        most = [0.0] * n
        self._best = [0] * n
        self._chances = [[1.0]] * n
        total_of = total.__getitem__
        most_of = most.__getitem__

        # The pass upwards goes from the last set, so that its pieces are done first.
        for i in reversed(range(n)):
            _, sources, pieces = self._sums[i]
            own_factors = [next(factors_of[r]) for r in sources]
            terms = list(zip(own_factors, pieces, strict=True))

            # A term multiplies a factor by its pieces, which in logarithms is a sum.
            logs = [factor + sum(map(total_of, rest)) for factor, rest in terms]
            highs = [factor + sum(map(most_of, rest)) for factor, rest in terms]
            most[i] = max(highs)
            self._best[i] = highs.index(most[i])

            # The weights are taken relative to the largest, so that none overflows.
            largest = max(logs)
            weights = [exp(x - largest) for x in logs]
            whole = fsum(weights)
            total[i] = largest + log(whole)
            self._chances[i] = [weight / whole for weight in weights]

        self.best_share = min(exp(most[0] - total[0]), 1.0)

    def _factors_in_turn(self, factors: Factors) -> list[Iterator[float]]:
        """Return each node's factors, in the order in which the pass upwards uses them.

        One call scores all the parent sets of a node, which is quicker than one by one.
        """
        parent_sets: list[list[int]] = [[] for _ in self.members]
        for border, sources, _ in reversed(self._sums):
            for r in sources:
                parent_sets[r].append(border)
        return [iter(factors(r, masks)) for r, masks in enumerate(parent_sets)]

    def best_order(self) -> list[int]:
        """Return an order of the heaviest DAG."""
        return self._walk(self._best.__getitem__)

    def random_order(self, random: Random) -> list[int]:
        """Return an order of a DAG that is drawn by its weight."""

        def draw(i: int) -> int:
            chances = self._chances[i]
            if len(chances) == 1:
                return 0
            (term,) = random.choices(range(len(chances)), chances)
            return term

        return self._walk(draw)

    def arrow_chances(self) -> defaultdict[tuple[int, int], float]:
        """Return the probability of each arc."""
        found = defaultdict[tuple[int, int], float](float)
        for v, parents, chance in self._parent_sets():
            for u in bits(parents):
                found[u, v] += chance
        return found

    def entropies(self) -> list[float]:
        """Return for each node the bits of doubt about its parents."""
        found = [0.0] * len(self.members)
        for v, _, chance in self._parent_sets():
            if 0 < chance < 1:
                found[v] -= chance * log2(chance)
        return found

    def parent_chances(self, member: int) -> dict[Nodes, float]:
        """Return the probability of each set of parents that one member can have."""
        found = {}
        for v, parents, chance in self._parent_sets():
            if self.members[v] == member:
                found[frozenset(self.members[u] for u in bits(parents))] = chance
        return found

    def _parent_sets(self) -> Iterator[tuple[int, int, float]]:
        """Yield each node with each set of parents, and their probability."""
        # The chance that a DAG's recursion reaches each set. It is complete by the time
        # that it is read, because a set comes after all that have it as a piece.
        reached = [0.0] * len(self._sums)
        reached[0] = 1.0
        for i, (border, sources, pieces) in enumerate(self._sums):
            for r, rest, chance in zip(sources, pieces, self._chances[i], strict=True):
                probability = reached[i] * chance
                yield r, border, probability
                for j in rest:
                    reached[j] += probability

    def _walk(self, choose: Callable[[int], int]) -> list[int]:
        """List the sources from the top down, given a way to choose each set's term."""
        order = []
        todo = [0]  # a queue, which grows as it is read
        for i in todo:
            term = choose(i)
            order.append(self._sums[i].sources[term])
            todo += self._sums[i].pieces[term]
        return order
