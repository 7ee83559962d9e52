"""The memory that the sampler will need, which is known before it starts."""

from bisect import bisect_left
from collections.abc import Callable

from .._kernels.mcmc.prior import Constraints
from .._kernels.weighing.study import Study

_GIGABYTES = 2
_USUAL_SAMPLES = 1000


class Memory:
    """An estimate from above, of the arrays that grow with the caller's options."""

    def __init__(self, study: Study, constraints: Constraints) -> None:
        self._study = study
        self._constraints = constraints
        possible_parents = constraints.is_open.sum(axis=0)  # how many, for each node
        self._most_open = int(possible_parents.max())

    def needed(self, samples: int, most_parents: int) -> int:
        """Return the bytes for the tables of parent sets, and for the sample."""
        study = self._study
        constraints = self._constraints._replace(most_parents=most_parents)
        candidates = min(constraints.candidates, self._most_open)
        parent_sets = 2**candidates

        # Every node keeps three floats for each parent set.
        tables = study.n * parent_sets * 24

        # One node at a time is scored on each pool, in several arrays of floats.
        scoring = study.most_pools * (parent_sets * 96 + len(study.targets) * 16)

        # A DAG is a flag for each possible arrow, and is copied a few times.
        required = sum(len(parents) for parents in constraints.required)
        arrows = study.n * candidates + required
        one_dag = 8 * study.n + 4 * arrows + 16 * candidates + 64
        return int(tables + scoring + samples * one_dag)

    def fits(self, samples: int, most_parents: int) -> bool:
        """Tell whether the need is within the limit."""
        return self.needed(samples, most_parents) <= _GIGABYTES * 10**9

    def most_samples(self, most_parents: int) -> int:
        """Return the largest ``samples`` that fits, or -1."""
        return _largest(lambda samples: self.fits(samples, most_parents), end=10**9)

    def most_parents(self, samples: int) -> int:
        """Return the largest ``max_parents`` that fits, or -1."""
        return _largest(lambda most: self.fits(samples, most), end=self._study.n)

    def check(self, samples: int) -> None:
        """Refuse options that do not fit, and name some that do."""
        if not self.fits(samples, self._constraints.most_parents):
            raise ValueError(
                f"With {self._size()}, sample_posterior would pass its limit of "
                f"{_GIGABYTES} GB of memory. {self._advice(samples)}"
            )

    def _advice(self, samples: int) -> str:
        """Name a ``max_parents`` and a ``samples`` that fit together, if any do."""
        # Parents are not given up to make room for an unusually large sample.
        modest_samples = min(samples, _USUAL_SAMPLES)
        asked_for = self._constraints.most_parents
        most_that_fit = min(self.most_parents(modest_samples), asked_for)
        if most_that_fit < 0:
            return (
                "Put the repeats of an experiment into one table, or use fewer "
                "experiments, or leave out robust=True and soft=True."
            )

        advice = []
        if most_that_fit < asked_for:
            advice.append(
                f"max_parents can be at most {most_that_fit} here, since each further "
                "parent doubles the time and memory."
            )
        if not self.fits(samples, most_that_fit):
            advice.append(f"samples can be at most {self.most_samples(most_that_fit)}.")
        return " ".join(advice)

    def _size(self) -> str:
        """Say what makes the study large."""
        study = self._study
        if study.most_pools == 1:
            return f"{study.n:,} nodes"
        experiments = f"{len(study.targets):,} experiments"
        return f"{study.n:,} nodes, {experiments} and {study.intervention}=True"


def _largest(fits: Callable[[int], bool], end: int) -> int:
    """Find the largest number below ``end`` that fits, by bisection."""
    first_too_large = bisect_left(range(end), True, key=lambda x: not fits(x))
    return first_too_large - 1
