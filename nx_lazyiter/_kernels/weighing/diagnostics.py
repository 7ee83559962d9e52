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
        # For each node, the tables in which it follows its usual mechanism.
        self._usual = [study.sparing(v) for v in range(study.n)]
        flaws = [x for v in parents for x in self._changes(v)] if study.targets else []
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
        centred = Diagnostics(self._study.recentred(True), self._parents)
        return None if centred.is_widespread else centred

    def _reference(self, v: int) -> Flags:
        """Return the pool that the node's experiments are compared with."""
        study = self._study
        return study.observations if study.has_observations else self._usual[v]

    def _is_predictable(self, v: int) -> Flags:
        """Flag the experiments that spare a node, and move no constant parent of it."""
        study = self._study
        flags = ~self._study.is_target[v]
        for u in study.settings.intersection(self._parents[v]):
            if study.is_constant(u, self._reference(v)):
                flags &= ~study.is_target[u]
        return np.asarray(flags)

    def _changes(self, v: int) -> Iterator[Flaw]:
        """Compare a kept mechanism, a new one and none, in each experiment."""
        study = self._study
        score = partial(study.likelihood.scores, v, [self._parents[v]])
        tests = len(study.targets)
        is_tested = self._is_predictable(v)
        while True:
            _, (kept,), (new,) = study.predictions(score, self._reference(v))
            changed = np.where(self._usual[v][1:] & is_tested, new - kept, -np.inf)
            found = np.flatnonzero(changed > log(study.n * tests) + _MARGIN).tolist()
            # With no observations, a changed table makes the others look changed too.
            # So only the worst is taken out, and the rest are compared again.
            if found and not study.has_observations:
                found = [int(changed.argmax())]
            for e in found:
                yield Flaw("also_changed", (v,), e, float(changed[e]))
                self._usual[v][e + 1] = False
            if not found or study.has_observations:
                break
        for e in np.flatnonzero(study.is_target[v]).tolist():
            cut = study.cut_off(v)[e]
            own = study.each_experiment[e]
            idle = kept[e] - max(new[e], cut)
            attached = new[e] - cut
            reference = self._reference(v)
            if idle > _NO_EFFECT and not study.may_have_moved(v, own, reference):
                yield Flaw("no_effect", (v,), e, float(idle))
            elif attached > log(tests) + _MARGIN and not self._is_held(v, own):
                yield Flaw("not_cut_off", (v,), e, float(attached))

    def _is_held(self, v: int, pool: Flags) -> bool:
        return v in self._study.settings or self._study.is_constant(v, pool)

    def _evidence_of_offsets(self) -> float:
        study = self._study
        likelihood = self._study.likelihood
        if study.centred or not study.targets or not isinstance(likelihood, BGe):
            return 0.0
        z = np.empty(study.is_target.shape)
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
        below = {v: 1 << v for v in parents}  # to point at v from these makes a cycle
        for v in reversed(parents):
            for u in parents[v]:
                below[u] |= below[v]
        threshold = log(comb(len(parents), 2) or 1) + _MARGIN
        arrows = []
        effects = {v: x for v, x in parents.items() if v not in self._study.settings}
        for v, gains in self._study.gains(effects, self._pool_for_edges):
            above = np.flatnonzero(gains > threshold).tolist()
            new = [u for u in above if u not in parents[v] and not below[v] >> u & 1]
            new.sort(key=gains.__getitem__, reverse=True)
            arrows += [(float(gains[u]), u, v) for u in new[:_MOST_MISSING]]
        for evidence, u, v in sorted(arrows, key=lambda arrow: -arrow[0]):
            if below[v] >> u & 1:
                continue
            options = [parents[v], [*parents[v], u]]
            pool = self._pool_for_edges(v)
            before, after = self._study.likelihood.scores(v, options, pool[None])[:, 0]
            if after - before > threshold:
                yield Flaw("missing_edge", (min(u, v), max(u, v)), None, evidence)
                parents[v].append(u)
                below |= {w: x | below[v] for w, x in below.items() if x >> u & 1}
