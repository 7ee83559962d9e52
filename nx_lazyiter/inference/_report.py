"""What a posterior tells the caller before its probabilities: doubts, and advice."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._boundary.messages import show, warn
from .._boundary.numbered import Numbered
from .._boundary.tables import Table
from .._kernels.weighing.diagnostics import Diagnostics, Parents
from .._kernels.weighing.study import Study
from .findings import Finding, named

Chances = Mapping[tuple[int, int], float]  # of arcs

_SURE = 0.95
_MOST_SHOWN = 4  # findings; as many as there are kinds

_UNMENDED = (
    "A hidden common cause, or an effect that is not linear, leaves the same traces, "
    "and no option mends either."
)


@dataclass(frozen=True)
class Report:
    """The findings, with sentences that go before them and after them."""

    doubts: Sequence[str] = ()
    findings: tuple[Finding, ...] = ()
    advice: Sequence[str] = ()  # none if the model allows for all the findings

    @property
    def is_alarming(self) -> bool:
        """Whether there is cause for a warning."""
        return bool(self.doubts or self.advice)

    def warn(self) -> None:
        """Give one warning, if there is cause."""
        if self.is_alarming:
            warn(" ".join([*self.doubts, *self._strongest(), *self.advice]))

    def tables(self) -> list[Table]:
        """Return the same as paragraphs of a summary."""
        paragraphs = [*self.doubts, *self._strongest(), *self.advice]
        return [Table(text, (), [], "") for text in paragraphs]

    def _strongest(self) -> list[str]:
        """Write out a few findings, among them the strongest of each kind."""
        first = {x.kind: i for i, x in reversed([*enumerate(self.findings)])}.values()
        shown = [*first, *(i for i in range(_MOST_SHOWN) if i not in first)]
        shown = sorted(i for i in shown[:_MOST_SHOWN] if i < len(self.findings))
        sentences = [str(self.findings[i]) for i in shown]
        if more := len(self.findings) - len(shown):
            sentences.append(f"The attribute findings has {more:,} more.")
        return sentences


def checked(
    graph: Numbered,
    study: Study,
    parents: Parents,
    doubts: Sequence[str],
    chances_in: Callable[[Study], Chances],
) -> Report:
    """Check a DAG and the experiments against the data.

    ``chances_in`` gives the probabilities of the arrows in this study or another.
    """
    chances = chances_in(study)
    cautions = [*_repeats(graph, study, chances), *_blind_spots(graph, study, chances)]
    if study.centred:
        cautions += _flips(graph, chances_in(study.recentred(False)), chances)
    diagnostics = Diagnostics(study, parents)
    findings = tuple(named(graph, study, flaw) for flaw in diagnostics.flaws)
    advice = [*cautions, *_advice(study, diagnostics, bool(doubts))]
    return Report(doubts, findings, advice)


def _flips(graph: Numbered, uncentred: Chances, centred: Chances) -> Iterator[str]:
    """Give a caution if centring reverses arrows that are sure without it."""
    flipped = [
        (u, v)
        for (u, v), p in uncentred.items()
        if p >= _SURE and centred.get((v, u), 0) >= 0.8
    ]
    if flipped:
        yield (
            f"center=True reverses {show_arrows(graph, flipped)}, which would "
            "otherwise have a probability of at least 95%. Centring discards the "
            "shifts in the means, and what is left is easily misled by effects that "
            "are not linear. Keep it only if the tables do have offsets."
        )


def _repeats(graph: Numbered, study: Study, chances: Chances) -> Iterator[str]:
    """Give a caution if an arrow may be sure through the robust prior alone.

    For a target with no parents, a new mechanism and being cut off are the same. So
    each perfect experiment doubles the odds of such DAGs, whatever its rows say.
    """
    times = study.is_target.sum(axis=1) * (study.intervention == "robust")
    weak = [
        (u, v)
        for (u, v), p in chances.items()
        if times[u] >= 3
        and p >= _SURE
        and p * 0.5 ** times[u] < chances.get((v, u), 0) * _SURE / (1 - _SURE)
    ]
    if weak:
        yield (
            f"The probability of {show_arrows(graph, weak)} may be too high. With "
            "robust=True, each separate experiment on a target can double the odds "
            "that it has no parents. Put the repeats of an experiment into one table."
        )


def _blind_spots(graph: Numbered, study: Study, chances: Chances) -> Iterator[str]:
    """Give a caution for what a study with no observations cannot show."""
    if study.has_observations:
        return
    if always := np.flatnonzero(study.is_target.all(axis=1)).tolist():
        yield (
            f"Every table is an experiment on {graph.show(always)}, so nothing can "
            "show whether those experiments worked. If one did not, a cause of its "
            "target is taken for an effect. Observational rows would settle that."
        )
    is_held = study.likelihood.is_constant
    unseen = [
        (u, v)
        for (u, v), p in chances.items()
        if p >= _SURE
        and study.is_target[[u, v]].any(axis=1).all()
        and (is_held(u, study.sparing(v)) or is_held(v, study.sparing(u)))
    ]
    if unseen:
        yield (
            f"The probability of {show_arrows(graph, unseen)} may come from the prior "
            "alone, since one end is held constant wherever the other is free. "
            "Observational rows would settle that."
        )


def show_arrows(graph: Numbered, arrows: Sequence[tuple[int, int]]) -> str:
    """Name the first few of some arrows."""
    shown = (
        " -> ".join(map(show, graph.names(x))) for x in sorted(arrows)[:_MOST_SHOWN]
    )
    more = len(arrows) - _MOST_SHOWN
    return ", ".join(shown) + f" and {more:,} more" * (more > 0)


def _advice(study: Study, diagnostics: Diagnostics, has_doubts: bool) -> Iterator[str]:
    """Name the likeliest cause first, and leave out remedies that would do harm."""
    if has_doubts:
        if diagnostics.flaws:
            yield "A fault in the tables can cause such findings, so rule it out first."
    elif centred := diagnostics.without_offsets():
        diagnostics = centred
        yield (
            "Within an experiment the means of most nodes have moved, as they do when "
            "tables are measured in separate batches. That looks like an effect of the "
            "experiment, and robust=True does not allow for it. If there were batches, "
            "pass center=True."
        )
    kinds = {flaw.kind for flaw in diagnostics.flaws}
    if study.intervention != "perfect":
        kinds.discard("not_cut_off")
    if has_doubts:
        kinds.discard("missing_edge")
    if diagnostics.is_widespread:
        yield (
            "So many nodes changed that the experiments were far from specific, or the "
            "model is far from right. No option allows for so much, so take any "
            "probability as a hint, and confirm the arrows that matter by other means."
        )
    elif kinds - {"missing_edge"}:
        yield _about_experiments(study)
        if "also_changed" in kinds:
            yield (
                "Where a node changed although it was no target, check the "
                "experiment's label, the level that is recorded for its target, and "
                "whether an arrow of G points the wrong way."
            )
    if "missing_edge" in kinds:
        yield (
            "If G is an estimate, it probably lacks an edge, and the probabilities may "
            "be sure and wrong. Search again on all the rows. If G is well "
            "established, keep it."
        )
    if kinds & {"missing_edge", "also_changed"}:
        yield _UNMENDED


def _about_experiments(study: Study) -> str:
    if study.intervention == "robust":
        return (
            "robust=True allows for such experiments. Repeat any that had no effect, "
            "if its target's edges are still in doubt."
        )
    remedy = (
        "Pass robust=True, which allows for that."
        if study.has_observations
        else "Leave it out, or add observational rows and pass robust=True."
    )
    return f"An experiment that went wrong can make a wrong arrow certain. {remedy}"
