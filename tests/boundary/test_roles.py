import warnings

import pytest

import nx_lazyiter as nxl


@pytest.mark.parametrize(
    "pick",
    [
        nxl.best_single_target,
        nxl.best_multi_target,
        nxl.identifying_experiments,
        nxl.passive_design,
        lambda G: list(nxl.active_learning(G, lambda v: [])),
    ],
)
def test_picking_a_latent_node_warns(pick):
    from pgmpy.base import PDAG

    for G in (
        nxl.parse_graph("pdag { a -- h -- b h [u] }"),
        PDAG([], [("a", "h"), ("h", "b")], latents=["h"]),
    ):
        with pytest.warns(UserWarning, match=r"'h' \(latent\)") as caught:
            pick(G)
        assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        pick(nxl.parse_graph("pdag { a -- h -- b a [u] }"))
