"""Model criticism: where the measurements speak against one DAG, or an experiment.

All evidence is a log Bayes factor. A threshold grows with the logarithm of the number
of tests, as in a Bonferroni correction.

Each test compares two local scores, and the search for missing edges makes one for each
pair of nodes. For Bayes factors, see R. E. Kass and A. E. Raftery, "Bayes factors",
JASA, 1995.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from math import comb, log
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from ..support.arcs import Flags
from .bge import BGe
from .dataset import Floats
from .offsets import evidence_of_offsets
from .study import Study

Kind: TypeAlias = Literal["missing_edge", "no_effect", "not_cut_off", "also_changed"]
Parents: TypeAlias = Mapping[int, Sequence[int]]  # a DAG, in topological order

_MARGIN = 3  # beyond the logarithm of the number of tests
_NO_EFFECT = 1  # low, since the evidence for no change grows only as log(rows)
_MOST_MISSING = 50  # parents of one node


class Flaw(NamedTuple):
    """A `Finding`, with numbers for its nodes."""

    kind: Kind
    nodes: tuple[int, ...]
    experiment: int | None
    evidence: float


class Diagnostics:
    """The ``flaws`` of a DAG, strongest first."""

    def __init__(self, study: Study, parents: Parents) -> None:
        self._study = study
        self._parents = parents

        # For each node, the tables in which it follows its usual mechanism. `_changes`
        # takes some out, so it has to run before `_missing_edges`.
        self._usual = [study.sparing(v) for v in range(study.n)]

        flaws: list[Flaw] = []
        if study.targets:
            for v in parents:
                flaws += self._changes(v)
        flaws += self._missing_edges()
        self.flaws = sorted(flaws, key=lambda flaw: -flaw.evidence)

    @property
    def is_widespread(self) -> bool:
        """Whether more nodes changed than faulty experiments could account for."""
        changed = sum(flaw.kind == "also_changed" for flaw in self.flaws)
        spared = int((~self._study.is_target).sum())
        return changed > max(2 * len(self._study.targets), spared / 4)

    def without_offsets(self) -> "Diagnostics | None":
        """Return what is left after centring, if offsets are the likely cause.

        They are if the means of most nodes have moved, and little else has changed.
        """
        if self._evidence_of_offsets() <= _MARGIN:
            return None
        centred = Diagnostics(self._study.recentred(centred=True), self._parents)
        return None if centred.is_widespread else centred

    def _reference(self, v: int) -> Flags:
        """Return the pool that the node's experiments are compared with."""
        study = self._study
        return study.observations if study.has_observations else self._usual[v]

    def _is_predictable(self, v: int) -> Flags:
        """Flag the experiments that spare a node, and move no constant parent of it."""
        study = self._study
        flags = ~study.is_target[v]
        for u in study.settings.intersection(self._parents[v]):
            if study.is_constant(u, self._reference(v)):
                flags &= ~study.is_target[u]
        return np.asarray(flags)

    def _changes(self, v: int) -> Iterator[Flaw]:
        """Compare a kept mechanism, a new one and none, in each experiment."""
        study = self._study
        score = partial(study.likelihood.scores, v, [self._parents[v]])
        threshold = log(study.n * len(study.targets)) + _MARGIN
        is_predictable = self._is_predictable(v)
        while True:
            # There is one parent set, and its row has an entry for each experiment.
            _, (kept,), (new,) = study.predictions(score, self._reference(v))
            is_tested = self._usual[v][1:] & is_predictable
            changed = np.where(is_tested, new - kept, -np.inf)
            found = np.flatnonzero(changed > threshold).tolist()

            # With no observations, a changed table makes the others look changed too.
            # So only the worst is taken out, and the rest are compared again.
            if found and not study.has_observations:
                found = [int(changed.argmax())]
            for e in found:
                yield Flaw("also_changed", (v,), e, float(changed[e]))
                self._usual[v][e + 1] = False  # table e + 1 holds experiment e
            if not found or study.has_observations:
                break
        yield from self._failures(v, kept, new)

    def _failures(self, v: int, kept: Floats, new: Floats) -> Iterator[Flaw]:
        """Find the experiments that aimed at a node, and did not cut it off.

        ``kept`` and ``new`` are its log likelihoods in each experiment, with its usual
        mechanism and with a new one.
        """
        study = self._study
        threshold = log(len(study.targets)) + _MARGIN
        for e in np.flatnonzero(study.is_target[v]).tolist():
            cut = study.cut_off(v)[e]
            pool = study.each_experiment[e]
            idle = kept[e] - max(new[e], cut)
            attached = new[e] - cut
            reference = self._reference(v)
            if idle > _NO_EFFECT and not study.may_have_moved(v, pool, reference):
                yield Flaw("no_effect", (v,), e, float(idle))
            elif attached > threshold and not self._is_held(v, pool):
                yield Flaw("not_cut_off", (v,), e, float(attached))

    def _is_held(self, v: int, pool: Flags) -> bool:
        """Tell whether a node is a setting, or has one value in an experiment."""
        return v in self._study.settings or self._study.is_constant(v, pool)

    def _evidence_of_offsets(self) -> float:
        study = self._study
        likelihood = study.likelihood
        if study.centred or not study.targets or not isinstance(likelihood, BGe):
            return 0.0
        z = np.empty(study.is_target.shape)  # [node, experiment]
        is_tested = ~study.is_target
        for v, parents in self._parents.items():
            pool = study.observations if study.has_observations else study.sparing(v)
            z[v] = likelihood.shifts(v, parents, study.references(pool))
            is_tested[v] = self._is_predictable(v)
        return evidence_of_offsets(z, is_tested)

    def _pool_for_edges(self, v: int) -> Flags:
        """Return the tables that the model scores together for a node."""
        is_robust = self._study.intervention == "robust"
        return self._usual[v] if is_robust else self._study.sparing(v)

    def _missing_edges(self) -> Iterator[Flaw]:
        """Find the arrows that would raise the score, by forward selection.

        One missing edge ties many pairs together. So the arrows are added, strongest
        first, and each is named only if it is still needed after those before it.
        """
        parents = {v: list(own) for v, own in self._parents.items()}
        pairs = comb(len(parents), 2)
        threshold = log(max(pairs, 1)) + _MARGIN

        # Invariant: below[v] is the mask of v and its descendants. An arrow from one of
        # them to v would close a cycle.
        below = {v: 1 << v for v in parents}
        for v in reversed(parents):
            for u in parents[v]:
                below[u] |= below[v]

        for evidence, u, v in self._suspects(below, threshold):
            if (below[v] >> u) & 1:
                continue
            options = [parents[v], [*parents[v], u]]
            pool = self._pool_for_edges(v)
            before, after = self._study.likelihood.scores(v, options, pool[None])[:, 0]
            if after - before > threshold:
                ends = min(u, v), max(u, v)
                yield Flaw("missing_edge", ends, experiment=None, evidence=evidence)
                parents[v].append(u)

                # All that is below v comes below u and its ancestors too.
                for w, mask in below.items():
                    if (mask >> u) & 1:
                        below[w] = mask | below[v]

    def _suspects(
        self, below: Mapping[int, int], threshold: float
    ) -> list[tuple[float, int, int]]:
        """List the gain, tail and head of each arrow that helps alone, the best first.

        No arrow may point at a node from its mask ``below``, or at a setting.
        """
        study = self._study
        heads = {v: own for v, own in self._parents.items() if v not in study.settings}
        arrows = []
        for v, gains in study.gains(heads, self._pool_for_edges):
            strong = np.flatnonzero(gains > threshold).tolist()
            further = [u for u in strong if u not in heads[v]]
            tails = [u for u in further if not (below[v] >> u) & 1]
            tails.sort(key=gains.__getitem__, reverse=True)
            arrows += [(float(gains[u]), u, v) for u in tails[:_MOST_MISSING]]

        # Only the gain is compared, so that tied arrows keep their order.
        return sorted(arrows, key=lambda arrow: -arrow[0])
