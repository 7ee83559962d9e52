import codecs
import io
import tempfile

import networkx as nx
import pytest
from hypothesis import given, strategies as st

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import DATA, needs_data, parse, pdags

TETRAD = "Graph Nodes:\nä;b;c;d\n\nGraph Edges:\n1. ä --> b\n2. ä --- c\n"
DAGITTY = "pdag {\nä\nb\nc\nd\nä -> b\nä -- c\n}\n"
READERS = [
    (nxl.read_tetrad, TETRAD),
    (nxl.read_dagitty, DAGITTY),
    (nxl.read_graph, TETRAD),
    (nxl.read_graph, DAGITTY),
]
FORMATS = [
    (nxl.write_dot, nxl.read_graph),
    (nxl.write_tetrad, nxl.read_tetrad),
    (nxl.write_dagitty, nxl.read_dagitty),
]
SAVED = {
    "utf-8": str.encode,
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "utf-16-be": lambda t: codecs.BOM_UTF16_BE + t.encode("utf-16-be"),
    "utf-16 unmarked": lambda t: t.encode("utf-16-le"),
    "utf-32": lambda t: t.encode("utf-32"),
    "windows": lambda t: t.replace("\n", "\r\n").encode(),
    "old mac": lambda t: t.replace("\n", "\r").encode(),
    "blank lines": lambda t: ("\n" + t.replace("\n", "\n\n")).encode(),
    "spaces": lambda t: t.replace(" ", " \t\xa0").replace("\n", " \n ").encode(),
    "no last newline": lambda t: t.rstrip().encode(),
}


def same(G, H):
    return list(G) == list(H) and oracle.arcs(G) == oracle.arcs(H)


def sample():
    return nxl.from_edges([("ä", "b")], [("ä", "c")], "äbcd")


@pytest.mark.parametrize(("read", "text"), READERS)
@pytest.mark.parametrize("save", SAVED.values(), ids=list(SAVED))
def test_files_as_people_save_them(read, text, save, tmp_path):
    path = tmp_path / "graph.txt"
    path.write_bytes(save(text))
    for source in path, str(path), io.BytesIO(save(text)):
        assert same(read(source), sample())


@pytest.mark.parametrize(("read", "text"), READERS)
def test_a_code_page_is_never_guessed(read, text):
    data = text.encode("cp1252")
    with pytest.raises(nxl.GraphFormatError, match=r"Line 2: .*0xe4.*encoding="):
        read(io.BytesIO(data))
    assert same(read(io.BytesIO(data), encoding="cp1252"), sample())


@pytest.mark.parametrize(("read", "text"), READERS)
def test_files_opened_as_text(read, text):
    assert same(read(io.StringIO("\ufeff" + text)), sample())
    for saved, opened in (
        ("utf-16", "utf-8"),
        ("utf-16", "latin-1"),
        ("utf-8-sig", "cp1252"),
    ):
        with pytest.raises(nxl.GraphFormatError, match="wrong encoding"):
            read(io.TextIOWrapper(io.BytesIO(text.encode(saved)), opened))


def test_tetrad_extras():
    G = nxl.parse_tetrad(
        "Search settings\nGraph Nodes:\na, b;(h)\nc;\nGraph Edges:\n"
        "1. b <-- a dd nl\n2. h --- c [h --- c]:0.9;[no edge]:0.1\n3. a ... c\n"
        "\nGraph Attributes:\nScore: -12.5\n\nUnderline triples:\n<a, b, c>"
    )
    assert oracle.arcs(G) == oracle.arcs(parse("a>b h-c"))
    assert list(G.nodes(data="latent")) == [
        ("a", None),
        ("b", None),
        ("h", True),
        ("c", None),
    ]


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("dag{}", ""),
        ("dag { a; b, c }", "a b c"),
        ("DAG G { a->b<-c--d }", "a>b c>b c-d"),
        ("strict pdag { a -> {b c} -> d }", "a>b a>c b>d c>d"),
        ("dag { a -> { b -> {c} } }", "a>b a>c b>c"),
        ('dag { "a" -> "b" + "c" [beta=-.5] a -> bc }', "a>bc"),
        ('dag { bb="0,0,1,1" graph [x=1] a [pos="1,2]"] }', "a"),
    ],
)
def test_dagitty_syntax(text, graph):
    assert same(nxl.parse_dagitty(text), parse(graph))


def test_dagitty_names_in_any_script():
    assert list(nxl.parse_dagitty("dag { 年齢 -> आयु -> возраст.1 }")) == [
        "年齢",
        "आयु",
        "возраст.1",
    ]


HEAD = "Graph Nodes:\na;b\n\nGraph Edges:\n"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (HEAD + "1. a <-> b", 5, "'a' <-> 'b' is bidirected"),
        (HEAD + "1. a o-> b", 5, "circle"),
        (HEAD + "1. a -> b", 5, "Expected an edge"),
        (HEAD + "1. a --> z", 5, "'z' is not listed"),
        (HEAD + "1. a --> a", 5, "self-loop"),
        (HEAD + "1. a --> b 2. b --> a", 5, "line of its own"),
        (HEAD + "1. a --> b\n2. b --> a", 6, "cycle"),
        (HEAD + "My notes:\n1. a --> b", 6, "outside"),
        (HEAD + HEAD, 5, "second"),
        ("Graph Nodes:\na;a", 2, "twice"),
        ("Graph Nodes:\na b;c\nGraph Edges:\n1. a --> c", 4, "'a' is not listed"),
        ("Graph Edges:", 1, "must come first"),
        ("Graph", None, "Not Tetrad text"),
        ("dag {\na <-> b }", 2, "'a' <-> 'b' is bidirected"),
        ("pag {\na @-> b }", 2, "circle"),
        ("mag { a -- b }", 1, "hidden variables"),
        ("dag { a->b\n\nb->a }", 3, "cycle"),
        ("dag { a->b\nb--a }", 2, "contradicts"),
        ("dag {\na → b }", 2, "Unexpected '→'"),
        ("dag {\n«a» }", 2, "Unexpected"),
        ("dag {\na - b }", 2, "Unexpected '-'"),
        ('dag {\n"a\n}', 2, "never closed"),
        ("dag {\na [x }", 2, "attribute"),
        ("dag {\na\n", 2, "Expected '}'"),
        ("dag { }\ndag { }", 2, "nothing after"),
        ("dag { a -> node }", 1, "reserves"),
        ("a, b", 1, "'dag {'"),
        ("", 1, "end of the text"),
    ],
)
def test_refusals_give_the_line(text, line, cause):
    function = nxl.parse_tetrad if text.startswith("Graph") else nxl.parse_dagitty
    with pytest.raises(nxl.GraphFormatError, match=cause) as error:
        function(text)
    assert error.value.line == line


def test_bidirected_edges_on_request():
    for G in (
        nxl.parse_tetrad(HEAD + "1. a <-> b", bidirected="undirected"),
        nxl.parse_dagitty("dag { a <-> b }", bidirected="undirected"),
    ):
        assert same(G, parse("a-b"))


def test_limits():
    assert list(nxl.parse_dagitty("dag {" + "{" * 100 + "a" + "}" * 101)) == ["a"]
    with pytest.raises(nxl.GraphFormatError, match="limit of 100"):
        nxl.parse_dagitty("dag {" + "{" * 10**5)
    left, right = (" ".join(f"{side}{i}" for i in range(1001)) for side in "ab")
    for text in f"{{{left}}} -> {{{right}}}", f"z -> {{{left}}} [{right}]":
        with pytest.raises(nxl.GraphFormatError, match="limit of 1,000,000"):
            nxl.parse_dagitty(f"dag {{ {text} }}")
    for read, _ in READERS:
        with pytest.raises(nxl.GraphFormatError, match="limit of 50,000,000"):
            read(io.BytesIO(b" " * 50_000_001))


AWKWARD = [
    "-->",
    "1.",
    "(",
    "(a)",
    "[a]",
    "a:",
    '\\"',
    "\\",
    "graph",
    "dag",
    "\ufeff",
    "a b",
    "[",
    "...",
]
names = st.lists(
    st.text(max_size=3) | st.sampled_from(AWKWARD), min_size=3, max_size=3, unique=True
)


@pytest.mark.parametrize(("write", "read"), FORMATS)
@given(G=pdags(), names=names)
def test_a_name_reads_back_or_is_refused(write, read, G, names):
    G = nx.relabel_nodes(G, {v: f"node{i}" for i, v in enumerate(G)})
    for name in names:
        H, file = nx.relabel_nodes(G, {"node1": name}), io.BytesIO()
        try:
            write(H, file)
        except nxl.GraphFormatError:
            assert not name.isalnum() or name in ("graph", "node")
            assert not file.getvalue()
        else:
            assert same(read(io.BytesIO(file.getvalue())), H)


@pytest.mark.parametrize(("write", "read"), FORMATS)
def test_writing(write, read, tmp_path):
    G, path = sample(), tmp_path / "graph.txt"
    G.nodes["d"]["latent"] = True
    write(G, path)
    with pytest.raises(nxl.GraphFormatError, match=r"relabel_nodes\(G, str\)"):
        write(nx.path_graph([(1, 2), 0.5]), path)
    assert nx.utils.graphs_equal(read(path), G)
    with tempfile.NamedTemporaryFile("w+", encoding="utf-8") as file:
        write(G, file)
        file.seek(0)
        assert nx.utils.graphs_equal(read(file), G)


PIECES = [
    *'{}[]";=,+\\\n ',
    "->",
    "--",
    "<->",
    "-->",
    "---",
    "a",
    "b",
    "1.",
    "\0",
    "é",
    "→",
]
garbage = st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join)


@pytest.mark.parametrize(("read", "text"), READERS)
@given(junk=garbage.map(str.encode) | st.binary(), at=st.integers(0, 70))
def test_garbage_gives_a_graph_or_a_format_error(read, text, junk, at):
    data = text.encode()
    for damaged in junk, data[:at] + junk, data[:at] + junk + data[at:]:
        try:
            G = read(io.BytesIO(damaged))
        except nxl.GraphFormatError:
            continue
        assert all(isinstance(v, str) for v in G)
        assert not nx.number_of_selfloops(G)


@needs_data
def test_real_files():
    files = DATA / "files"
    for read, name, shape in [
        (nxl.read_tetrad, "sachs.2005.ground.truth.graph.txt", (11, 20)),
        (nxl.read_tetrad, "graph.2.txt", (20, 30)),
        (nxl.read_dagitty, "Shrier_2008.txt", (13, 19)),
    ]:
        D = read(files / name)
        assert nx.is_directed_acyclic_graph(D)
        assert (len(D), len(D.edges)) == shape
    G = nxl.read_tetrad(files / "tetrad_graph_linear_1.txt")
    assert (len(G), len(oracle.skeleton(oracle.arcs(G)))) == (20, 31)
    with pytest.raises(nxl.GraphFormatError, match="Line 6: The edge 'D' <-> 'Z'"):
        nxl.read_dagitty(files / "M-bias.txt")
    lines = (files / "cyto_full_target.csv").read_text().replace('"', "").split()
    D = nx.parse_edgelist(lines[1:], delimiter=",", create_using=nx.DiGraph)
    with pytest.raises(nxl.NotEssentialGraphError) as error:
        nxl.essential_graph(D)
    assert set(error.value.witness) == {"PIP2", "PIP3", "plcg"}


@pytest.mark.parametrize(
    ("write", "read", "wanted"),
    [
        (nx.write_graphml, nx.read_graphml, "a>b a-c d"),
        (nx.write_gml, nx.read_gml, "a>b a-c d"),
        (nx.nx_pydot.write_dot, nxl.read_graph, "a>b a-c d"),
        (nx.write_edgelist, nxl.read_graph, "a>b a-c"),  # it drops isolated nodes
    ],
)
def test_files_that_networkx_wrote(write, read, wanted, tmp_path):
    write(parse("a>b a-c d"), tmp_path / "graph")
    assert same(read(tmp_path / "graph"), parse(wanted))
