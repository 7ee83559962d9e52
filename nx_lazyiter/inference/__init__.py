"""What measurements say about the DAG.

==============  ==============================================================
``exact``       the posterior over the DAGs of a given class
``findings``    where the measurements speak against the graph or an experiment
==============  ==============================================================
"""

from .exact import Posterior, posterior
from .findings import Finding

__all__ = ["Finding", "Posterior", "posterior"]
