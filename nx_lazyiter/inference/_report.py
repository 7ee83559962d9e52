"""What a posterior tells the caller before its probabilities: doubts, and advice."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from .._boundary.numbered import Numbered
from .._boundary.tables import CaptionedRows
from .._boundary.warning import warn
from .._kernels.mcmc.sampler import SamplerRun
from .._kernels.weighing.diagnostics import Diagnostics, Parents
from .._kernels.weighing.statuses import Statuses, statuses_of
from .._kernels.weighing.study import Study
from ..errors import ConvergenceWarning, DataWarning, MisfitWarning
from ._cautions import Chances, blind_spots, flips, repeats, show_arrows
from ._convergence import Convergence, convergence
from .findings import Finding, named

_MOST_SHOWN = 4  # findings; as many as there are kinds

_BATCHES = (
    "Within an experiment the means of most nodes have moved, as they do when "
    "tables are measured in separate batches. That looks like an effect of the "
    "experiment, and robust=True does not allow for it. If each batch has "
    "observational rows too, pass the column of the batches in covariates. If "
    "each table was a batch of its own, pass center=True."
)
_CHECK_THE_LABEL = (
    "Where a node changed although it was no target, check the experiment's label, and "
    "the level that is recorded for its target."
)
_CHECK_THE_ARROWS = " Check too whether an arrow of G points the wrong way."
_SEARCH_AGAIN = (
    "If G is an estimate, it probably lacks an edge, and the probabilities may be sure "
    "and wrong. Search again on all the rows with sample_posterior, which needs no "
    "graph. If G is well established, keep it."
)
_CHECK_THE_KNOWLEDGE = (
    "The best DAG lacks an edge that the data call for. See whether your knowledge "
    "rules it out, or max_parents leaves no room for it."
)
_HIDDEN_CAUSE = (
    "A hidden common cause leaves such traces, and so does an effect that is not "
    "linear. No option corrects for either."
)


class Report(NamedTuple):
    """The findings, and the sentences of each class of warning."""

    doubts: Sequence[str] = ()  # about the tables
    sampling: Convergence = Convergence()  # about the sampler's own result
    findings: tuple[Finding, ...] = ()
    advice: Sequence[str] = ()  # none if the model allows for all the findings
    statuses: Statuses | None = None  # if the checks have needed them

    @property
    def is_alarming(self) -> bool:
        """Whether there is cause to doubt the result as a whole."""
        return bool(self.doubts or self.sampling.is_alarming or self.advice)

    def warn(self) -> None:
        """Give a warning of each class for which there is cause."""
        if self.doubts:
            warn(" ".join(self.doubts), DataWarning)
        if self.sampling.sentences:
            warn(" ".join(self.sampling.sentences), ConvergenceWarning)
        if self.advice:
            warn(" ".join([*self._strongest(), *self.advice]), MisfitWarning)

    def tables(self) -> list[CaptionedRows]:
        """Return the same as paragraphs of a summary."""
        texts = [*self.doubts, *self.sampling.sentences]
        texts += [*self._strongest(), *self.advice]
        return [paragraph(text) for text in texts]

    def _strongest(self) -> list[str]:
        """Write out a few findings, among them the strongest of each kind."""
        # The findings come strongest first.
        first_of_kind: dict[str, int] = {}
        for i, finding in enumerate(self.findings):
            first_of_kind.setdefault(finding.kind, i)

        # Any room that is left goes to the strongest of the others.
        shown = set(first_of_kind.values())
        for i in range(len(self.findings)):
            if len(shown) >= _MOST_SHOWN:
                break
            shown.add(i)

        sentences = [str(self.findings[i]) for i in sorted(shown)]
        more = len(self.findings) - len(shown)
        if more > 0:
            sentences.append(f"The attribute findings has {more:,} more.")
        return sentences


def paragraph(text: str) -> CaptionedRows:
    """Return text for a summary, as a table with a caption and no rows."""
    return CaptionedRows(text, titles=(), rows=[], sides="")


def checked(
    graph: Numbered,
    study: Study,
    parents: Parents,
    doubts: Sequence[str],
    chances_in: Callable[[Study], Chances],
    sampled: SamplerRun | None = None,
) -> Report:
    """Check a DAG and the experiments against the data.

    ``chances_in`` gives the probabilities of the arrows in this study or another.
    """
    chances = chances_in(study)
    diagnostics = Diagnostics(study, parents)
    findings = tuple(named(graph, study, flaw) for flaw in diagnostics.flaws)
    sampling = Convergence()
    if sampled:
        sampling = convergence(graph, study, sampled, diagnostics.flaws)

    advice: list[str] = []
    if study.centred:
        uncentred = study.recentred(centred=False)
        advice += flips(graph, chances_in(uncentred), chances)
    advice += _advice(
        study, diagnostics, has_doubts=bool(doubts), has_graph=sampled is None
    )

    statuses = statuses_of(study, parents)
    refuted = [arrow for arrow, status in statuses.items() if status == "contradicted"]
    if refuted:
        advice.append(
            f"The experiments contradict {show_arrows(graph, refuted)}: the cause was "
            f"moved, and the effect did not follow as predicted. {_HIDDEN_CAUSE}"
        )

    all_doubts = list(doubts)
    all_doubts += repeats(graph, study, chances)
    all_doubts += blind_spots(graph, study, chances)
    return Report(all_doubts, sampling, findings, advice, statuses)


def _advice(
    study: Study, diagnostics: Diagnostics, has_doubts: bool, has_graph: bool
) -> Iterator[str]:
    """Name the likeliest cause first, and leave out remedies that would do harm."""
    if has_doubts:
        if diagnostics.flaws:
            yield "A fault in the tables can cause such findings, so rule it out first."
    else:
        centred = diagnostics.without_offsets()
        if centred:
            yield _BATCHES
            # The rest of the advice is about the flaws that offsets do not explain.
            diagnostics = centred

    # A target may keep its parents in a soft or robust model, and a faulty table can
    # feign a missing edge. Neither calls for a remedy of its own.
    kinds = {flaw.kind for flaw in diagnostics.flaws}
    if study.intervention != "perfect":
        kinds.discard("not_cut_off")
    if has_doubts:
        kinds.discard("missing_edge")

    if diagnostics.is_widespread:
        yield (
            "So many nodes changed that the experiments were far from specific, or the "
            "model is far from right. No option allows for so much, so take any "
            "probability or status as a hint, and check the arrows that matter by "
            "other means."
        )
    elif kinds - {"missing_edge"}:
        yield _about_experiments(study)
        if "also_changed" in kinds:
            checks = _CHECK_THE_LABEL
            if has_graph:
                checks += _CHECK_THE_ARROWS
            yield checks
    if "missing_edge" in kinds:
        yield _SEARCH_AGAIN if has_graph else _CHECK_THE_KNOWLEDGE


def _about_experiments(study: Study) -> str:
    if study.intervention == "robust":
        return (
            "robust=True allows for such experiments. Repeat any that had no effect, "
            "if its target's edges are still in doubt."
        )
    if study.has_observations:
        remedy = "Pass robust=True, which allows for that."
    else:
        remedy = "Leave it out, or add observational rows and pass robust=True."
    return f"An experiment that went wrong can make a wrong arrow certain. {remedy}"
