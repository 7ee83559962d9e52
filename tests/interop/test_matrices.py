import io
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from scipy import sparse

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import DATA, needs_data, parse, pdags

MATRICES = {  # of a -> b, a - c and a lone d
    "networkx": [[0, 1, 1, 0], [0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 0]],
    "pcalg": [[0, 0, 1, 0], [1, 0, 0, 0], [1, 0, 0, 0], [0, 0, 0, 0]],
    "causallearn": [[0, -1, -1, 0], [1, 0, 0, 0], [-1, 0, 0, 0], [0, 0, 0, 0]],
    "gadjid": [[0, 1, 2, 0], [0, 0, 0, 0], [2, 0, 0, 0], [0, 0, 0, 0]],
    "pcalg_pag": [[0, 2, 3, 0], [3, 0, 0, 0], [3, 0, 0, 0], [0, 0, 0, 0]],
}
KINDS = [list, np.array, np.float32, sparse.csr_array, sparse.lil_matrix, pd.DataFrame]


@pytest.mark.parametrize("convention", MATRICES)
@pytest.mark.parametrize("kind", KINDS)
def test_conventions(convention, kind):
    A, G = MATRICES[convention], parse("a>b a-c d")
    found = nxl.from_adjacency(kind(A), convention=convention, nodes="abcd")
    assert nx.utils.graphs_equal(found, G)
    assert nxl.to_adjacency(G, convention=convention).tolist() == A


@pytest.mark.parametrize("format", ["numpy", "sparse", "list", "pandas"])
@given(G=pdags())
def test_round_trip(format, G):
    for convention in MATRICES:
        A = nxl.to_adjacency(G, convention=convention, format=format)
        nodes = None if format == "pandas" else G
        H = nxl.from_adjacency(A, convention=convention, nodes=nodes)
        assert (list(H), oracle.arcs(H)) == (list(G), oracle.arcs(G))


def test_details_of_the_conventions():
    for A in [[0, 2], [0, 0]], [[0, 0], [2, 0]]:
        assert len(nxl.from_adjacency(A, convention="gadjid").edges) == 2
    assert nxl.to_adjacency(parse("a-b"), convention="gadjid").dtype == np.int8
    for A in [[0, -0.3], [0, 0]], np.array([[False, True], [False, False]]):
        assert list(nxl.from_adjacency(A, convention="networkx").edges) == [(0, 1)]
    G = nxl.from_adjacency(
        [[0, 1], [1, 0]], convention="causallearn", bidirected="undirected"
    )
    assert list(nxl.undirected_edges(G)) == [(0, 1)]
    with pytest.raises(TypeError, match="convention"):
        nxl.from_adjacency([[0]])
    with pytest.raises(
        ValueError, match="'networkx', 'pcalg', 'causallearn', 'gadjid'"
    ):
        nxl.from_adjacency([[0]], convention="R")


def test_stored_zeros_are_no_edges_and_stay_stored():
    A = sparse.coo_array(([1, -1, 0], ([0, 0, 1], [1, 1, 0])), shape=(2, 2))
    assert not nxl.from_adjacency(A, convention="networkx").edges
    assert A.nnz == 3


@pytest.mark.parametrize(
    ("text", "index_col", "names"),
    [
        ('"","1","2"\n"1",0,1\n"2",0,0', 0, ["1", "2"]),
        ('"","01","2.5"\n"01",0,1\n"2.5",0,0', 0, ["01", "2.5"]),
        (",x,y\nx,FALSE,TRUE\ny,FALSE,FALSE", 0, ["x", "y"]),
        ("x,y\n0,1\n0,0", None, ["x", "y"]),
    ],
)
def test_frames_from_csv(text, index_col, names):
    frame = pd.read_csv(io.StringIO(text), index_col=index_col)
    G = nxl.from_adjacency(frame, convention="networkx")
    assert (list(G), list(G.edges)) == (names, [tuple(names)])


def frame(cells, rows, columns):
    return pd.DataFrame(cells, index=list(rows), columns=list(columns))


@pytest.mark.parametrize(
    ("A", "convention", "cause"),
    [
        ([[0, np.nan], [0, 0]], "networkx", r"\[0, 1\] is NaN"),
        (np.array([[0, 0], [np.inf, 0]]), "networkx", r"\[1, 0\] is inf"),
        (sparse.csr_array([[0, np.nan], [0, 0]]), "networkx", r"\[0, 1\] is NaN"),
        (np.ma.masked_equal([[0, 9], [0, 0]], 9), "networkx", r"\[0, 1\] is NaN"),
        ([[0, None], [0, 0]], "networkx", r"\[0, 1\] is None"),
        ([[0, 0], ["1", 0]], "networkx", r"\[1, 0\] is '1'"),
        (
            frame([[0, None], [0, 0]], "ab", "ab").astype("Int64"),
            "pcalg",
            "row 'a', column 'b'",
        ),
        ([[0, 1], [0]], "networkx", "row 1 has 1 cells"),
        ([0, 1], "networkx", "row 0 has no cells"),
        (np.zeros((2, 3)), "networkx", r"shape is \(2, 3\)"),
        (pd.DataFrame(np.zeros((2, 3))), "networkx", "index_col=0"),
        (
            frame(np.zeros((2, 2)), "ab", "ba"),
            "networkx",
            "Row 0 .*'a'.* column 0 .*'b'",
        ),
        (
            frame(np.zeros((2, 2)), [0, 1], "12"),
            "networkx",
            "Row 0 .* 0.* column 0 .*'1'",
        ),
        (frame(np.zeros((2, 2)), "aa", "aa"), "networkx", "'a' is used 2 times"),
        ([[0, 0], [0, 1]], "networkx", r"\[1, 1\] is on the diagonal"),
        ([[0, -1], [1, 0]], "pcalg", r"\[0, 1\] is -1.*'pcalg'"),
        ([[0, 1], [0, 0]], "causallearn", r"\[0, 1\] is 1 and cell \[1, 0\] is 0"),
        ([[0, 1], [1, 0]], "causallearn", r"\[0, 1\].*bidirected='undirected'"),
        ([[0, 2], [1, 0]], "causallearn", r"\[0, 1\].*circle"),
        ([[0, 1], [1, 0]], "gadjid", r"\[0, 1\] is 1 and cell \[1, 0\] is 1"),
        ([[0, 1], [2, 0]], "gadjid", r"\[0, 1\] is 1 and cell \[1, 0\] is 2"),
    ],
)
def test_refusals_name_the_cell(A, convention, cause):
    with pytest.raises(nxl.GraphFormatError, match=cause):
        nxl.from_adjacency(A, convention=convention)


@pytest.mark.parametrize(
    ("nodes", "cause"),
    [("abc", "3 names for 2 rows"), ("ba", "'b' where the frame has 'a'")],
)
def test_names_must_fit(nodes, cause):
    with pytest.raises(nxl.GraphFormatError, match=cause):
        nxl.from_adjacency(
            frame(np.zeros((2, 2)), "ab", "ab"), convention="pcalg", nodes=nodes
        )


@needs_data
def test_real_matrices():
    D, G = (
        nxl.from_adjacency(
            pd.read_csv(DATA / "files" / name, index_col=0), convention="networkx"
        )
        for name in ("dag_matrix.csv", "cpdag_matrix.csv")
    )
    assert nx.utils.graphs_equal(nxl.essential_graph(D), G)
    A = np.loadtxt(DATA / "files" / "test_ges_simulated_linear_gaussian_CPDAG.txt")
    G = nxl.from_adjacency(A, convention="causallearn", nodes="abcde")
    assert nx.utils.graphs_equal(G, parse("a-b b-c a>d b>d c>d c>e d>e"))


def test_gadjid_takes_our_matrices():
    import gadjid

    for format in "sparse", "numpy":
        A, B = (
            nxl.to_adjacency(parse(text), convention="gadjid", format=format)
            for text in ("a>b b>c", "a-b b-c")
        )
        assert gadjid.shd(A, B)[1] == 2


@pytest.mark.parametrize("convention", ["causallearn", "pcalg_pag", "gadjid"])
def test_codes_read_as_weights_get_a_warning(convention):
    A = nxl.to_adjacency(parse("a>c b>c b-d"), convention=convention, format="list")
    with pytest.warns(UserWarning, match=f"convention=.*'{convention}'") as caught:
        nxl.from_adjacency(A, convention="networkx")
    assert caught[0].filename == __file__


def test_weights_get_none():
    with warnings.catch_warnings(action="error"):
        for cells in (1, 0), (1, 1), (2, 0), (-1, 0), (0.5, -1), (3, 0):
            G = nxl.from_adjacency(
                [[0, cells[0]], [cells[1], 0]], convention="networkx"
            )
            assert len(G.edges) == np.count_nonzero(cells)


def test_lingam_holds_only_arrows():
    assert nxl.to_adjacency(parse("a>b"), convention="lingam").tolist() == [
        [0, 0],
        [1, 0],
    ]
    with pytest.raises(nxl.GraphFormatError, match="'a', 'b'"):
        nxl.to_adjacency(parse("a-b"), convention="lingam")
    A = [[0, np.nan], [np.nan, 0]]
    G = nxl.from_adjacency(A, convention="lingam", bidirected="undirected")
    assert oracle.lines(oracle.arcs(G)) == {frozenset([0, 1])}
