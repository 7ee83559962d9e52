"""Where the measurements speak against the graph, or against an experiment."""

from typing import NamedTuple

from .._boundary.messages import brief, show
from .._boundary.numbered import Node, Numbered
from .._kernels.weighing.diagnostics import Flaw, Kind
from .._kernels.weighing.study import Study

__all__ = ["Finding"]


# A named tuple can hold nothing but its fields. A subclass of it can, and so a Finding
# keeps the targets of its experiment without having them as a fifth field.
class _Fields(NamedTuple):
    kind: Kind
    nodes: tuple[Node, ...]
    experiment: int | None
    evidence: float


class Finding(_Fields):
    """One way in which the data contradict the best DAG or an experiment's description.

    Findings are reported by `posterior` and `sample_posterior`. A finding is a named
    tuple, and prints as one sentence.

    Attributes
    ----------
    kind : str
        ``"missing_edge"`` if the data show a dependence between two nodes that the DAG
        does not explain; ``"no_effect"`` if a target behaves as it does without the
        experiment; ``"not_cut_off"`` if a target still depends on its parents; or
        ``"also_changed"`` if the experiment changed how a node that was not a target
        depends on its parents.
    nodes : tuple
        The two ends of a missing edge, in the node order of the graph. For the other
        kinds, the tuple contains only the affected node.
    experiment : int or None
        The index of the experiment in the list of experiments, or None for a missing
        edge. If all data were passed as one long table, the experiments are numbered in
        the order in which they first appear.
    evidence : float
        The natural logarithm of the Bayes factor in favour of the finding.

    See Also
    --------
    posterior, Posterior

    Examples
    --------
    >>> import nx_lazyiter as nxl
    >>> print(nxl.Finding("not_cut_off", ("b",), 0, 12.0))
    In experiment 0, the target 'b' still depends on its parents (log Bayes factor 12).
    """

    _targets = ""  # the experiment's, if they are known

    def __str__(self) -> str:
        """Say it in one sentence."""
        names = [show(v) for v in self.nodes]
        where = f"In experiment {self.experiment},"
        if self.kind == "missing_edge":
            claim = f"The data tie {names[0]} and {names[1]} together, but no edge does"
        elif self.kind == "no_effect":
            claim = f"{where} the target {names[0]} behaves as if nothing had been done"
        elif self.kind == "not_cut_off":
            claim = f"{where} the target {names[0]} still depends on its parents"
        else:
            if self._targets:
                where += f" on {self._targets},"
            claim = f"{where} {names[0]} changed although it was no target"
        return f"{claim} (log Bayes factor {brief(self.evidence)})."


def named(graph: Numbered, study: Study, flaw: Flaw) -> Finding:
    """Translate a flaw into the caller's node names."""
    nodes = tuple(graph.names(flaw.nodes))
    finding = Finding(flaw.kind, nodes, flaw.experiment, flaw.evidence)
    if flaw.experiment is not None:
        targets = study.targets[flaw.experiment]
        finding._targets = graph.show(sorted(targets))
    return finding
