import nx_lazyiter as nxl

from . import oracle
from .graphs import needs_data, network


@needs_data
def test_the_built_in_networks_match_the_published_ones():
    assert oracle.arcs(nxl.asia_dag()) == oracle.arcs(network("asia"))
    assert oracle.arcs(nxl.sachs_dag()) == oracle.arcs(network("sachs"))
