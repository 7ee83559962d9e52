"""Components as the kernels take them."""

from nx_lazyiter._boundary.checked import Checked
from tests.graphs import larger_graph, with_true_arrows


def larger_component(random):
    G = larger_graph(random)
    _, H = with_true_arrows(G, random.choice([0, 0, 1, 2, 4]), random.randrange(999))
    return max(Checked(H).components or Checked(G).components, key=lambda c: c.n)
