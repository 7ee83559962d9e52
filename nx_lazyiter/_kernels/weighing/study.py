"""The likelihood of one node in a whole study, under a model of its experiments.

A *perfect* experiment cuts its targets off from their parents, so their rows in it do
not count. A *soft* one gives each target a new mechanism, which is scored on that
experiment's rows alone. The *robust* model does not know what an experiment did to any
node, and sums over the possibilities. It follows D. Eaton and K. Murphy, "Exact
Bayesian structure learning from uncertain interventions", AISTATS 2007.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, Literal, TypeAlias

import numpy as np

from ..support.arcs import Flags
from ..support.masks import Nodes
from . import transforms
from .bdeu import BDeu
from .bge import BGe, Slopes
from .dataset import Dataset, Floats
from .likelihood import Likelihood
from .regression import coincides_with_covariates

Intervention: TypeAlias = Literal["perfect", "soft", "robust"]

# Takes flags at [pool, table], and returns one node's scores at [parent set, pool].
PoolScores: TypeAlias = Callable[[Flags], Floats]

# The robust prior that a node keeps its mechanism, gets a new one, or is cut off.
_TARGET = 0.05, 0.475, 0.475
_OTHER = 0.99, 0.01, 0


class Study:
    """A dataset, the local score that suits it, and a model of its experiments.

    ``dataset`` stays as it was measured, and the ``likelihood`` sees it transformed.
    ``is_target[v, e]`` tells whether experiment e aimed at the node v.
    """

    def __init__(
        self, dataset: Dataset, intervention: Intervention, centred: bool
    ) -> None:
        self.dataset = dataset
        self.intervention = intervention
        self.centred = centred
        self.n = dataset.n
        self.targets = dataset.targets
        self.is_doubted = intervention == "robust" and len(self.targets) > 0
        self.has_observations = bool(dataset.sizes[0])

        self.is_target = np.zeros((self.n, len(self.targets)), dtype=bool)
        for e, nodes in enumerate(self.targets):
            self.is_target[list(nodes), e] = True

        # Each row of the identity matrix is a pool that holds just one table.
        each_table = np.eye(len(dataset.sizes), dtype=bool)
        self.observations = each_table[0]
        self.each_experiment = each_table[1:]

        self.likelihood: Likelihood
        if dataset.model == "discrete":
            self._adjusted = dataset
            scored = dataset
            self.likelihood = BDeu(scored)
        else:
            self._adjusted = transforms.adjusted(dataset)
            settings = sorted(self.settings)
            scored = transforms.rescaled(self._adjusted, self.is_target, settings)
            if centred:
                scored = transforms.centred(scored)
            self.likelihood = BGe(scored)
        self._is_enlarged = scored.units < self._adjusted.units

    def recentred(self, centred: bool) -> "Study":
        """Return the same continuous study, with or without centring."""
        return Study(self.dataset, self.intervention, centred)

    def sparing(self, v: int) -> Flags:
        """Return the pool of the tables in which a node is no target."""
        return np.append(True, ~self.is_target[v])  # the observations spare every node

    def is_constant(self, v: int, pool: Flags) -> bool:
        """Tell whether a node has one value in all of a pool's several rows.

        Centring makes a column constant if it has one value within each table.
        """
        column = self._column(v, pool)
        is_as_before = column[1:] == column[:-1]
        if self.centred:
            table = self.dataset.table_of_row[self.dataset.rows_of(pool)]
            begins_a_table = table[1:] != table[:-1]
            is_as_before |= begins_a_table
        return len(column) > 1 and bool(is_as_before.all())

    @cached_property
    def settings(self) -> Nodes:
        """The targets that are constant where they were not set."""
        targets = frozenset[int]().union(*self.targets)
        return frozenset(v for v in targets if self.is_constant(v, self.sparing(v)))

    def may_change(self, v: int) -> bool:
        """Tell whether the model lets some experiment change a node's mechanism."""
        return self.is_doubted or bool(self.is_target[v].any())

    def log_factors(self, v: int, parent_sets: Sequence[Sequence[int]]) -> Floats:
        """Return what each parent set adds to the log likelihood of a DAG in a class.

        If all rows were observations, every DAG of the class would score the same. The
        factors are counted from there, so they are 0 unless the node `may_change`.
        """
        score = partial(self.likelihood.scores, v, parent_sets)
        all_tables = np.ones((1, len(self.observations)), dtype=bool)  # as one pool
        pooled = score(all_tables)[:, 0]
        return self.log_likelihood(v, score) - pooled

    def log_likelihood(self, v: int, score: PoolScores) -> Floats:
        """Return a node's log likelihood for each parent set that ``score`` covers."""
        if self.intervention == "robust":
            return self._mixture(v, score)
        by_mechanism = score(self.pools(v))  # [parent set, pool]
        return np.asarray(by_mechanism.sum(axis=-1))

    def pools(self, v: int) -> Flags:
        """Return a pool for each mechanism that a node has, if all went as planned.

        The flags are indexed by ``[pool, table]``, and the usual mechanism comes first.
        """
        usual = self.sparing(v)
        if self.intervention != "soft":
            return usual[None]
        own_experiments = self.each_experiment[self.is_target[v]]
        return np.vstack([usual, own_experiments])

    @cached_property
    def most_pools(self) -> int:
        """The most pools on which `log_likelihood` scores one node."""
        if self.intervention == "robust":
            return 1 + 2 * len(self.targets)  # the pools of `predictions`
        return max(len(self.pools(v)) for v in range(self.n))

    def gains(
        self, parents: Mapping[int, Sequence[int]], pool_of: Callable[[int], Flags]
    ) -> Iterator[tuple[int, Floats]]:
        """Yield each node with what every further parent would add to its score."""
        # Nodes with the same pool share most of the work.
        by_pool: dict[bytes, list[int]] = {}
        for v in parents:
            by_pool.setdefault(pool_of(v).tobytes(), []).append(v)
        for nodes in by_pool.values():
            pool = pool_of(nodes[0])
            families = [(v, parents[v]) for v in nodes]
            row_count = pool @ self.likelihood.sizes
            if row_count:
                gains = self.likelihood.gains(families, pool)
                yield from zip(nodes, gains, strict=True)
            else:
                for v in nodes:
                    yield v, np.zeros(self.n)

    def may_have_moved(self, v: int, pool: Flags, reference: Flags) -> bool:
        """Tell whether experiments may have changed a node unseen by the score."""
        if v in self.settings:
            own = self._column(v, pool)
            usual_value = self._column(v, self.sparing(v))[0]
            return bool((own != usual_value).any())
        if coincides_with_covariates(self.dataset, pool):
            return True

        # Centring hides a shift. The prior of an enlarged column expects so little
        # spread that it is slow to accept any new mechanism.
        is_enlarged = self._is_enlarged[v]
        if not self.centred and not is_enlarged:
            return False

        # These columns are standardised, so their usual spread is 1.
        own = self._adjusted.values[self.dataset.rows_of(pool), v]
        usual = self._adjusted.values[self.dataset.rows_of(reference), v]
        if is_enlarged and len(own) > 1 and not 1 / 2 < own.std() < 2:
            return True
        return bool(len(usual) and abs(own.mean() - usual.mean()) > 1)

    def _column(self, v: int, pool: Flags) -> Any:
        """Return a column as it was measured, before any transform."""
        return self.dataset.values[self.dataset.rows_of(pool), v]

    def references(self, pool: Flags) -> Flags:
        """Return for each experiment the tables of a pool, other than its own."""
        return pool & ~self.each_experiment

    def predictions(
        self, score: PoolScores, pool: Flags
    ) -> tuple[Floats, Floats, Floats]:
        """Return a node's score on a pool, and two log likelihoods of each experiment.

        In the first it keeps the mechanism that it has in the rest of that pool. In the
        second it has a new one. Both are indexed by ``[parent set, experiment]``.
        """
        alone = self.each_experiment
        toggled = pool ^ alone  # the pool, with one experiment added or taken out
        scores = score(np.vstack([pool, toggled, alone]))
        of_pool, of_toggled, new = np.split(scores, [1, 1 + len(alone)], axis=-1)

        # By the chain rule, the log likelihood of an experiment given the rest of the
        # pool is the score with that experiment, less the score without it.
        is_in_pool = pool[1:]
        kept = np.where(is_in_pool, of_pool - of_toggled, of_toggled - of_pool)
        return of_pool[..., 0], kept, new

    def cut_off(self, v: int) -> Floats:
        """Return a node's log likelihood in each experiment, if it has no parents."""
        no_parents: list[int] = []
        (scores,) = self.likelihood.scores(v, [no_parents], self.each_experiment)
        return np.asarray(scores)

    def slopes(self, v: int, parents: Sequence[int]) -> Slopes:
        """Return the posterior of a continuous node's slopes in its usual mechanism."""
        assert isinstance(self.likelihood, BGe)
        return self.likelihood.slopes(v, parents, self.usual(v, parents))

    def usual(self, v: int, parents: Sequence[int]) -> Flags:
        """Return the pool in which a node keeps its usual mechanism, given parents."""
        pool = self.sparing(v)
        if self.is_doubted:  # leave out the likely side effects
            score = partial(self.likelihood.scores, v, [parents])
            _, kept, new = self.predictions(score, self.observations)
            prior_kept, prior_new, _ = _OTHER
            is_likely_kept = kept[0] + np.log(prior_kept) > new[0] + np.log(prior_new)
            pool[1:] &= is_likely_kept
        return pool

    def _mixture(self, v: int, score: PoolScores) -> Floats:
        """Predict each experiment from the observations alone, in the three ways."""
        observed, kept, new = self.predictions(score, self.observations)
        is_target = self.is_target[v]
        prior = np.where(is_target[:, None], _TARGET, _OTHER)  # [experiment, way]
        prior_kept, prior_new, prior_cut = prior.T

        # The mixture is at [parent set, experiment]. Only a target can be cut off.
        mixed = np.logaddexp(kept + np.log(prior_kept), new + np.log(prior_new))
        if is_target.any():
            cut = self.cut_off(v)[is_target] + np.log(prior_cut[is_target])
            mixed[..., is_target] = np.logaddexp(mixed[..., is_target], cut)
        return np.asarray(observed + mixed.sum(axis=-1))
