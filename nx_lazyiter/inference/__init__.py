"""What measurements say about the DAG.

==============  ==============================================================
``exact``       the posterior over the DAGs of a given class
``sampled``     the posterior over all DAGs, by MCMC
``findings``    where the measurements speak against the graph or an experiment
==============  ==============================================================
"""

from .exact import Posterior, posterior
from .findings import Finding
from .sampled import SampledPosterior, sample_posterior

__all__ = ["Finding", "Posterior", "SampledPosterior", "posterior", "sample_posterior"]
