"""From the options that both posteriors share to a model of the experiments."""

from .._kernels.weighing.dataset import Dataset
from .._kernels.weighing.study import Intervention, Study


def study_of(dataset: Dataset, *, soft: bool, robust: bool, center: bool) -> Study:
    """Return the study, or refuse options that do not suit the dataset."""
    observational_rows = dataset.sizes[0]
    if robust and not observational_rows:
        raise ValueError(
            "robust=True needs observational rows, since it compares each experiment "
            "with them. Add some, or leave robust out: the findings then still compare "
            "the experiments with one another."
        )
    if center and dataset.model == "discrete":
        raise ValueError("center=True goes with continuous data, not with discrete.")
    intervention: Intervention = "perfect"
    if robust:
        intervention = "robust"
    elif soft:
        intervention = "soft"
    return Study(dataset, intervention, centred=bool(center))
