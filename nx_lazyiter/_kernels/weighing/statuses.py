"""Which arrows of a DAG an experiment has confirmed or contradicted.

A posterior probability assumes that no common cause is hidden. An experiment gives
evidence that does not: if it moves u and then v follows, u is a cause of v. So for an
arrow u -> v, the slope of v on u outside the experiments predicts a response, which is
compared with the response that was observed.

The response is the shift in the mean of v. If that cannot be used, it is the slope of v
on u within the experiment, which is causal only if u was set at random. The first test
treats the experiment as an instrumental variable; see J. Angrist, G. Imbens and D.
Rubin, "Identification of causal effects using instrumental variables", JASA, 1996.
"""

from collections.abc import Mapping, Sequence
from math import erfc, sqrt
from typing import Any, Literal, TypeAlias

import numpy as np

from ..support.arcs import Flags
from .dataset import Floats
from .diagnostics import Parents
from .dichotomies import dichotomies
from .regression import Estimate, difference, slopes_on
from .study import Study

Status: TypeAlias = Literal["confirmed", "contradicted", "untested"]
Statuses: TypeAlias = Mapping[tuple[int, int], Status]

_RISK = erfc(3 / sqrt(2))  # the chance of lying 3 standard errors from the mean
_FOLLOWS = 1 / 4  # the share of the predicted response that counts as following
_STRONG = 3  # a log Bayes factor


def statuses_of(study: Study, parents: Parents) -> Statuses:
    """Return the status of each arrow of a DAG."""
    children: dict[int, list[int]] = {v: [] for v in parents}
    for v, own_parents in parents.items():
        for u in own_parents:
            children[u].append(v)

    # The cells are far quicker to read at [node, row].
    columns = np.ascontiguousarray(study.dataset.values.T)
    found: dict[tuple[int, int], Status] = {}
    for u, own_children in children.items():
        pools = _experiments_on(study, u)
        downstream = _reached(children, u) if pools else set()
        for v in own_children:
            verdicts: set[Status] = set()
            for pool in pools:
                # An experiment that sets v as well cuts the arrow that it should test.
                spares_v = study.sparing(v)[pool].all()
                if spares_v:
                    test = _Test(study, columns, parents, (u, v), downstream, pool)
                    verdicts.add(test.status())
            verdicts.discard("untested")

            # Experiments that disagree leave the question open.
            found[u, v] = verdicts.pop() if len(verdicts) == 1 else "untested"
    return found


def _experiments_on(study: Study, u: int) -> list[Flags]:
    """List each experiment on a node as a pool, and also its repeats together."""
    repeats: dict[frozenset[int], list[Flags]] = {}
    for e in np.flatnonzero(study.is_target[u]).tolist():
        repeats.setdefault(study.targets[e], []).append(study.each_experiment[e])
    pools = []
    for same in repeats.values():
        pools += same
        if len(same) > 1:
            pools.append(np.logical_or.reduce(same))
    return pools


def _reached(
    neighbours: Mapping[int, Sequence[int]], start: int, avoided: int | None = None
) -> set[int]:
    """Return the nodes that can be reached from one, that one included."""
    seen = {start}
    todo = [start]
    while todo:
        for w in neighbours[todo.pop()]:
            if w != avoided and w not in seen:
                seen.add(w)
                todo.append(w)
    return seen


class _Test:
    """The test of one arrow u -> v by one pool of experiments with the same targets."""

    def __init__(
        self,
        study: Study,
        columns: Any,
        parents: Parents,
        arrow: tuple[int, int],
        downstream: set[int],
        pool: Flags,
    ) -> None:
        u, v = arrow
        self._study = study
        self._columns = columns
        self._parents = parents
        self._u = u
        self._v = v
        self._pool = pool
        first_experiment = int(pool.argmax()) - 1  # table e + 1 holds experiment e
        self._targets = study.targets[first_experiment]

        # Holding these fixed removes noise from v, and blocks no effect of u.
        self._others = [w for w in parents[v] if w not in downstream]

        # With no observations, the tables that spare both ends take their place.
        self._sparing = study.sparing(u) & study.sparing(v)
        self._usual = study.observations if study.has_observations else self._sparing

        # The two ends as they are regressed, which `_dichotomise` may replace.
        self._x: Floats = columns[u]
        self._y: Floats = columns[v]
        self._choices = 1  # the degrees of freedom that went into choosing x and y

    def status(self) -> Status:
        """Return the verdict, unless it depends on holding fixed a node that moved.

        The DAG may be wrong about such a node. If it is really an effect of both u and
        v, holding it fixed makes v seem to respond.
        """
        verdict = self._judge(self._others)
        if verdict == "untested":
            return verdict
        unmoved = [w for w in self._others if not self._has_moved(w)]
        if unmoved != self._others and self._judge(unmoved) != verdict:
            return "untested"
        return verdict

    def _judge(self, others: list[int]) -> Status:
        """Judge by the shift in the means if u has one, and else by the slope."""
        self._dichotomise(for_shift=True)
        rivals, reference, side_effects = self._other_targets()
        controls = [*others, *rivals]
        shifts = self._shifts(controls, reference)
        if shifts is None:
            return self._by_slope(controls, has_v_moved=False)
        shift_of_u, shift_of_v = shifts
        if not self._is_clear(shift_of_u):
            return self._by_slope(controls, has_v_moved=self._is_clear(shift_of_v))

        effect = self._usual_slope(controls, reference)
        if effect is None:
            return "untested"
        for side_effect in side_effects:
            shift_of_v = shift_of_v.minus(side_effect)
        predicted = effect.times(shift_of_u)
        return self._verdict(effect, predicted=predicted, observed=shift_of_v)

    def _by_slope(self, controls: list[int], has_v_moved: bool) -> Status:
        """Compare the slope within the experiments with the usual one."""
        self._dichotomise(for_shift=False)
        observed = self._slope(self._x, controls, self._pool)
        effect = self._usual_slope(controls, self._usual)
        if observed is None or effect is None:
            return "untested"
        verdict = self._verdict(effect, predicted=effect, observed=observed)
        if verdict == "confirmed":
            # If u kept a hidden cause, some slope remains, but seldom the same one.
            is_same = not self._is_clear(effect.minus(observed))
            if not is_same or not self._was_randomised():
                return "untested"

        # A slope also vanishes if the experiment hit v by mistake.
        if verdict == "contradicted" and has_v_moved and not self._was_randomised():
            return "untested"
        return verdict

    def _verdict(
        self, effect: Estimate, predicted: Estimate, observed: Estimate
    ) -> Status:
        """Tell whether v followed as predicted, or clearly fell short of that."""
        if not self._is_clear(effect):
            return "untested"
        if observed.value / predicted.value > _FOLLOWS:
            return "confirmed" if self._is_clear(observed) else "untested"
        if self._is_clear(predicted) and self._is_clear(predicted.minus(observed)):
            return "contradicted"
        return "untested"

    def _is_clear(self, estimate: Estimate) -> bool:
        """Tell whether an estimate is over 3 standard errors from 0.

        The F distribution widens that for few rows and, as in Scheffé's method, for
        groups of levels that were chosen from the data.
        """
        from scipy.special import fdtri  # slow to import, so only on demand

        quantile = fdtri(self._choices, estimate.freedom, 1 - _RISK)
        critical = self._choices * quantile
        return bool(estimate.value**2 > critical * estimate.error**2)

    def _other_targets(self) -> tuple[list[int], Flags, list[Estimate]]:
        """Make sure that no other target can take the credit for a shift in v.

        Return the *rivals*, which are the targets that could move v, and the tables to
        compare with, which set the same rivals. Also return how far each of the
        remaining targets may have moved v along a path that is too weak to be seen.
        """
        study = self._study
        if study.has_observations and len(self._targets) == 1:
            return [], study.observations, []

        # A node is a suspect if the DAG has a path from it to v that avoids u. So is
        # any further target whose tie to v is clear, or cannot be ruled out.
        suspects = _reached(self._parents, self._v, avoided=self._u)
        side_effects = []
        controls = [self._u, *self._others, *self._parents[self._u]]
        for w in sorted(self._targets - suspects - {self._u}):
            if self._v in _reached(self._parents, w):
                continue  # v is tied to its own effects, which cannot move it
            for column in self._predictors(w):
                tie = self._slope(column, controls, self._sparing)
                shift = self._plain_shift(column)
                if tie is None or shift is None or self._is_clear(tie):
                    suspects.add(w)
                else:
                    side_effects.append(tie.times(shift))

        rivals = self._targets & suspects
        if study.has_observations and not rivals:
            return [], study.observations, side_effects

        # The observations, which come first, set no rival or have no rows.
        sets_same_rivals = [(nodes & suspects) == rivals for nodes in study.targets]
        reference = self._sparing & np.array([False, *sets_same_rivals])
        return sorted(rivals), reference, side_effects

    def _has_moved(self, w: int) -> bool:
        """Tell whether the experiments have clearly moved a node."""
        for column in self._predictors(w):
            shift = self._plain_shift(column)
            if shift is not None and self._is_clear(shift):
                return True
        return False

    def _plain_shift(self, column: Floats) -> Estimate | None:
        """Return how far the experiments moved a column, with nothing held fixed."""
        rows_of = self._study.dataset.rows_of
        return difference(column[rows_of(self._pool)], column[rows_of(self._usual)])

    def _was_randomised(self) -> bool:
        """Tell whether the experiments have visibly cut u off from its causes."""
        study = self._study
        if study.intervention == "soft":
            return False
        usual = study.observations if study.has_observations else study.sparing(self._u)
        usual_row_count = usual @ study.dataset.sizes
        if not usual_row_count:
            return False
        pools = np.array([usual, usual | self._pool, self._pool])
        parent_sets = [self._parents[self._u], []]
        attached, detached = study.likelihood.scores(self._u, parent_sets, pools)

        # The log likelihood of u in the experiments if it kept its usual mechanism, if
        # it got a new one, and if it was cut off from its parents.
        of_usual, of_both, new = attached
        kept = of_both - of_usual
        _, _, cut = detached
        if study.intervention == "robust":  # which takes no label on trust
            return bool(cut > new and cut - kept > _STRONG)
        return bool(new - cut <= _STRONG and cut - kept > _STRONG)

    def _shifts(self, controls: list[int], reference: Flags) -> list[Estimate] | None:
        """Return how far the experiments moved u and v, if that can be told."""
        if self._study.centred:  # the tables have offsets of their own
            return None
        dataset = self._study.dataset

        # A shift is the slope on a 0-1 column that marks the rows of the experiments.
        rows = dataset.rows_of(reference | self._pool)
        flag = dataset.rows_of(self._pool)[rows].astype(float)
        ends = np.array([self._x[rows], self._y[rows]])
        return slopes_on(flag, ends, self._controls(controls, rows))

    def _usual_slope(self, controls: list[int], reference: Flags) -> Estimate | None:
        """Return the effect of u on v that the DAG implies."""
        back_door = [*controls, *self._parents[self._u]]
        effect = self._slope(self._x, back_door, reference)
        if effect is None:  # u varies only through the experiments, as a dose does
            effect = self._slope(self._x, back_door, reference | self._pool)
        return effect

    def _slope(self, x: Floats, controls: list[int], pool: Flags) -> Estimate | None:
        """Return the slope of v on a column in the rows of a pool."""
        rows = self._study.dataset.rows_of(pool)
        responses = self._y[rows][None]  # just one, at [response, row]
        found = slopes_on(x[rows], responses, self._controls(controls, rows))
        return None if found is None else found[0]

    def _controls(self, nodes: list[int], rows: Flags) -> Floats:
        """Return some nodes and all covariates as predictors, at ``[column, row]``."""
        columns = []
        for w in sorted(set(nodes)):
            columns += self._predictors(w)
        columns += list(self._study.dataset.covariates.T)
        return np.array([x[rows] for x in columns], dtype=float)

    def _predictors(self, w: int) -> list[Floats]:
        """Return a node's column or, if it is discrete, a flag for each level."""
        column = self._columns[w]
        if self._study.dataset.model == "gaussian":
            return [column]
        levels = range(1, column.max() + 1)  # level 0 is the baseline
        return [np.where(column == level, 1.0, 0.0) for level in levels]

    def _dichotomise(self, for_shift: bool) -> None:
        """Choose the columns x and y anew, if the ends are discrete."""
        dataset = self._study.dataset
        if dataset.model != "discrete":
            return
        u = self._columns[self._u]
        v = self._columns[self._v]
        inside = dataset.rows_of(self._pool)
        usual = dataset.rows_of(self._usual)
        self._x, self._y = dichotomies(
            u, v, inside=inside, usual=usual, for_shift=for_shift
        )

        # For ends with k and l levels, which are counted from 0, this is k + l - 3.
        self._choices = int(u.max() + v.max()) - 1
