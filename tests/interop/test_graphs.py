"""The one door, on graphs as other tools and people save them."""

import io
import shutil
import subprocess
import xml.etree.ElementTree as ET
from contextlib import suppress
from itertools import pairwise
from random import Random

import networkx as nx
import pandas as pd
import pytest

import nx_lazyiter as nxl
from nx_lazyiter.interop._formats import FORMATS
from tests import oracle
from tests.graphs import DATA, needs_data, parse
from tests.searches import TRUTH, causallearn_pc, simulate

ROWS = {"convention": "networkx"}
SAVED = {
    # DOT
    "causal-learn": (
        "digraph {\ndpi=200;\n0 [label=a];\n1 [label=b];\n2 [label=c];\n3 [label=d];\n"
        "0 -> 2 [dir=both, arrowtail=none, arrowhead=normal];\n"
        "1 -> 2 [dir=both, arrowtail=none, arrowhead=normal];\n"
        "1 -> 3 [dir=both, arrowtail=none, arrowhead=none];\n}\n",
        "a>c b>c b-d",
    ),
    "Tetrad's DOT": (
        'digraph g {\n "a" -> "b" [arrowtail=none, arrowhead=none]; \n'
        ' "b" -> "c" [arrowtail=none, arrowhead=none]; \n}\n',
        "a-b b-c",
    ),
    "bnlearn's DOT": (
        'digraph {\n "a" ;\n "b" ;\n "c" ;\n "d" ;\n "e" ;\n'
        ' edge [dir=none] "b" -> "d" ;\n'
        ' edge [dir=forward] "a" -> "c" ;\n edge [dir=forward] "b" -> "c" ;\n}\n',
        "a>c b>c b-d e",
    ),
    "undirected DOT": ('graph {\n  "a" -- "b" ;\n  "b" -- "c" ;\n}\n', "a-b b-c"),
    "networkx's DOT": (
        "strict digraph {\na;\nb;\nc;\na -> b;\nb -> a;\nb -> c;\nc -> b;\n}\n",
        "a-b b-c",
    ),
    "defaults end at their brace": (
        "digraph "
        "{ subgraph s { EDGE [dir=none] a -> b } b -> c subgraph s { d -> e } }",
        "a-b b>c d-e",
    ),
    "a tail is drawn only on request": (
        "digraph { a -> b [arrowtail=normal dir=forward] c -> d [dir=back] "
        "e -> f [dir=both arrowhead=none] g -> h [arrowhead=vee][color=red] }",
        "a>b d>c f>e g>h",
    ),
    "comments, ports and lists": (
        '/* -> */ digraph "my graph" { // x -> y\n# 1 "z"\nnode [shape=box]\n'
        'a:n, b -> c:p:s [label=<<b>-&gt;</b>>]; c -> subgraph { d "e" } }',
        "a>c b>c c>d c>e",
    ),
    "dot's own output": (
        'digraph { node [label="\\N"]; 1 -> 2 [pos="e,1\\\n 2"] }',
        "1>2",
    ),
    "labels that clash": ("digraph { 1 [label=x] 2 [label=x] 1 -> 2 }", "1>2"),
    "a directed edge in a graph": ("graph { a -- b [dir=forward] b -- c }", "a>b b-c"),
    # Tables of edges
    "bnlearn's arcs": (
        '"","from","to"\n"1","a","c"\n"2","b","c"\n"3","b","d"\n"4","d","b"\n',
        "a>c b>c b-d",
    ),
    "a column of marks": (
        "node1,edge,node2\na,-->,c\nb,-->,c\nb,---,d\n",
        "a>c b>c b-d",
    ),
    "write.table": ('"from" "to"\n"1" "a" "c"\n"2" "b" "c"\n', "a>c b>c"),
    "columns in the other order": ("Effect;Cause;weight\nc;a;0,5\nc;b;2\n", "a>c b>c"),
    "a title and empty rows": (
        "Arcs, from PC -> final\n,,\nSource,Target,\n\na,c,\n,,\nb,c,\n",
        "a>c b>c",
    ),
    "Gephi": ("Source,Target,Type\na,c,Directed\nb,d,Undirected\n", "a>c b-d"),
    "a flag": ("from\tto\tdirected\na\tc\tTRUE\nb\td\tFALSE\n", "a>c b-d"),
    "dagitty's edges()": ("v,w,e,x,y\na,c,->,NA,NA\nb,d,--,NA,NA\n", "a>c b-d"),
    "names that look like numbers": ("from,to\nNA,007\n7,007\n", "NA>007 7>007"),
    "networkx's edge list": ("a b {}\nc d {'w': 0, 'x': 1}\nd c {}\n", "a>b c-d"),
    "no header": ("a,c\nb,c\n", "a>c b>c"),
    "a convention that is not needed": ("a c\nb c\n", "a>c b>c", ROWS),
    "numbered nodes": ("1 2\n2 3\n3 4\n", "1>2 2>3 3>4"),
    "Tetrad's marks alone": ("a --> c\nb --- d\n", "a>c b-d"),
    "pandas' own header": (",0,1\n0,a,c\n1,b,c\n2,c,d\n", "a>c b>c c>d"),
    "no edges": ('"","from","to"\n', ""),
    "a header on request": ("left,right\na,b\n", "a>b", {"header": True}),
    "no header on request": ("a,b\nc,d\n", "a>b c>d", {"header": False}),
    # Model strings
    "a model string": ("[a][b][e][c|a:b][d|b]\n", "a>c b>c b>d e"),
    "as R prints it": ('[1] "[a][b|a]"\n', "a>b"),
    "wrapped": ("  [a][b]\n  [c|a:b]", "a>c b>c"),
    # Matrices
    "no names": (
        '"","V1","V2","V3"\n"1",0,0,1\n"2",0,0,1\n"3",0,0,0\n',
        "V1>V3 V2>V3",
        ROWS,
    ),
    "a header of numbers": ("1,2,3\n0,0,1\n0,0,1\n0,0,0\n", "1>3 2>3", ROWS),
    "spaces after commas": ("a, b, c\n0, 0, 1\n0, 0, 1\n0, 0, 0\n", "a>c b>c", ROWS),
    "write.csv2": (
        '"";"a";"b";"c"\n"a";0;0;0,5\n"b";0;0;-1,25\n"c";0;0;0\n',
        "a>c b>c",
        ROWS,
    ),
    "Tetrad's for pcalg": (
        "a,b,c,d\n0,0,2,0\n0,0,2,3\n3,3,0,0\n0,3,0,0\n",
        "a>c b>c b-d",
        {"convention": "pcalg_pag"},
    ),
    "LiNGAM": ("a,b,c\n0,0,0\n0,0,0\n1.5,-2,0\n", "a>c b>c", {"convention": "lingam"}),
    "pcalg's conflict": (
        "a,b\n0,2\n2,0\n",
        "a-b",
        {"convention": "pcalg", "bidirected": "undirected"},
    ),
    "a title": (
        "Rows -> columns,,\n,,\n,a,b\na,FALSE,TRUE\n,,\nb,FALSE,FALSE\n",
        "a>b",
        ROWS,
    ),
    "thousands": (";A;B\na;0;1.250,5\nb;0;0\n", "A>B", ROWS),
    "no corner": ('"a" "b"\n"a" 0 1\n"b" 0 0\n', "a>b", ROWS),
    "row labels alone": ("a\t0\t1\nb\t0\t0\n", "a>b", ROWS),
    "odd names": (",NA,007\nNA,0,1\n007,0,0\n", "NA>007", ROWS),
    "names that R mended": ('"","X1","X2"\n"1",0,1\n"2",0,0\n', "X1>X2", ROWS),
    "savetxt's header": ("# a b\n0.0e+00 1.0e+00\n0.0e+00 0.0e+00\n", "a>b", ROWS),
    "decimal commas and spaces": ("a b\n0,0 0,5\n0,0 0,0\n", "a>b", ROWS),
    "nodes called from and to": ("from,to\n0,1\n0,0\n", "from>to", ROWS),
    # Tetrad
    "nodes beside the heading": (
        "Graph Nodes: a; b; c\n\nGraph Edges:\n1. a --- b\n",
        "a-b c",
    ),
    "names between spaces": (
        "Graph Nodes:\na b c\n\nGraph Edges:\n1. a --- b\n",
        "a-b c",
    ),
    "a log": (
        "Estimated graph = Graph Nodes:\na;b;c\n\nGraph Edges:\n1. a --- b\n",
        "a-b c",
    ),
    "a selection node": (
        "Graph Nodes:\na;b;[s]\n\nGraph Edges:\n1. a --> s\n2. b --> s\n",
        "a>s b>s",
    ),
    # dagitty
    "braces": ("pdag { a -> c <- b -- d }", "a>c b>c b-d"),
    "no braces": ("a -> c\nb -> c\nb -- d\n", "a>c b>c b-d"),
    "no braces, one line": ("a->c<-b; d [exposure]", "a>c b>c d"),
    "the older form": (
        "a E @0.0,0.0\nb O @1.0,0.0\nc 1 @0.5,1.0\n\nc a b\na b\n",
        "c>a c>b a>b",
    ),
    "with bends": ("1 E @0,0\n2 O @1,0\n3 1 @1,1\n\n1 2 @0.5,1 3\n2\n", "1>2 1>3"),
    "with a matrix": ("a E @0,0\nb O @1,0\n\n0  1\n0  0", "a>b"),
    "with no positions": ("a E\nb O\nc 1\n\nc a b", "c>a c>b"),
}
every_saved = pytest.mark.parametrize("case", SAVED.values(), ids=list(SAVED))


def same(G, H):
    return set(G) == set(H) and oracle.arcs(G) == oracle.arcs(H)


@every_saved
@pytest.mark.filterwarnings("error::UserWarning")
def test_saved_graphs(case):
    text, graph, options = (*case, {})[:3]
    assert same(nxl.parse_graph(text, **options), parse(graph))
    for encoding in (
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32-le",
        "utf-32-be",
    ):
        file = io.BytesIO(text.replace("\n", "\r\n").encode(encoding))
        assert same(nxl.read_graph(file, **options), parse(graph))


@pytest.mark.parametrize("name", list(SAVED)[:8])
def test_dagittys_reader_reads_dot_rightly_too(name):
    text, graph = SAVED[name]
    assert same(nxl.parse_dagitty(text.replace("a:n, b", "{a b}")), parse(graph))


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("no names", {"index_col": 0}),
        ("no names", {}),
        ("a header of numbers", {}),
        ("spaces after commas", {}),
        ("write.csv2", {"sep": ";", "index_col": 0}),
        ("write.csv2", {"sep": ";"}),
        ("a title", {}),
        ("odd names", {"index_col": 0}),
        ("odd names", {}),
    ],
)
def test_frames_are_read_like_their_files(name, arguments):
    text, graph, options = SAVED[name]
    frame = pd.read_csv(io.StringIO(text), **arguments)
    assert same(nxl.from_adjacency(frame, **options), parse(graph))


def test_names_keep_their_spaces_and_signs():
    for text in (
        'from,to\n"p44/42, total",heart rate',
        'digraph { "p44/42, total" -> "heart rate" }',
        '"","p44.42..total","heart.rate"\n"p44/42, total",0,1\n"heart rate",0,0',
        "p44%2F42%2C%20total E @0,0\nheart%20rate O @1,1\n\np44%2F42%2C%20total "
        "heart%20rate",
    ):
        G = nxl.parse_graph(text, convention="networkx")
        assert list(G.edges) == [("p44/42, total", "heart rate")]
    G = nxl.parse_graph("Graph Nodes:\na b;c d\n\nGraph Edges:\n1. a b --> c d dd nl")
    assert list(G.edges) == [("a b", "c d")]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (
            'digraph g {\n "a" -> "b" [dir=both, arrowtail=odot, '
            "arrowhead=normal]; \n}\n",
            {},
            "Line 2: The edge 'a' @-> 'b' has a circle mark",
        ),
        ("digraph { a -> b [dir=both] }\n", {}, "'a' <-> 'b' is bidirected"),
        ("digraph { edge [dir=forward] a -> b -> a }", {}, "cycle"),
        ("digraph { a -> b [dir=None] }", {}, "dir='None'"),
        ("digraph { a -> b [arrowhead=nothing] }", {}, "no shape"),
        ("digraph { a -> b [style=invis] }", {}, "only for the layout"),
        ("digraph { a /* b }", {}, "never closed"),
        (
            "a,b\n0,1\n0,0\n",
            {},
            "needs its convention.*'networkx', 'pcalg', 'gadjid', 'lingam':",
        ),
        ("a,b\n0,-1\n1,0\n", {"convention": "pcalg"}, "Line 2: .*fit .*'causallearn'"),
        ("a,b\n0,2\n2,0\n", {"convention": "pcalg"}, "bidirected='undirected'"),
        ("a,b\n0,2\n1,0\n", {"convention": "pcalg_pag"}, "circle"),
        ("a,b\n0,nan\nnan,0\n", {"convention": "lingam"}, "hidden common cause"),
        ("a,b\n0,1\n1,0\n", {"convention": "lingam"}, "no undirected edge"),
        ("a,b,c\n0,NA,0\n0,0,1\n0,0,0\n", ROWS, r"Line 2: Cell \[0, 1\].*NaN"),
        ("a,b,c\n0,,0\n0,0,1\n0,0,0\n", ROWS, r"Line 2: Cell \[0, 1\].*empty"),
        ("a,b,c\n0,0,1\n1,0,0\n", ROWS, "square|labelled"),
        ("a,b,c\n0,0,1\n0,0\n0,0,0\n", ROWS, "Line 3: This row has 2 cells"),
        ("a,b\n0,0,1\n0,0,1\n0,0,0\n", ROWS, "header of 3 names"),
        ("a,b\n0,1\n0,1\n0,0\n", ROWS, "3 rows of 2 cells"),
        ("a,b\n#REF!,1\n0,0\n", ROWS, "Line 2: '#REF!' is not a number"),
        (",a,A\nA,0,1\na,0,0\n", ROWS, "same labels in the same order"),
        (",a,b\nb,0,1\na,0,0\n", ROWS, "same labels in the same order"),
        ("0 1\n1 0\n", {}, "format='edges' or format='matrix'"),
        ("1 2\n2 1\n\n1 2\n", {}, "format='edges' or format='dagitty'"),
        ("left,right\na,b\n", {}, "header=True or header=False"),
        ("gene,protein\na,b\n", {"format": "edges"}, "header=True or header=False"),
        ("left mark right\na -> b\n", {}, "format='edges' or format='dagitty'"),
        ("from,to\na,b\nc\n", {}, "Line 3: Expected both ends"),
        ("from,to\na,b,c\nd,e\n", {}, "Line 2: This row has 3 cells"),
        ('from,to\n"a,b\nc,d\n', {"format": "edges"}, "Line 2: A quote"),
        ("from,to,weight\na,b,1\nb,a,0\n", {}, "Line 3: .*no edge"),
        ("from,to,strength,direction\na,b,1,0.5\nb,a,1,0.5\n", {}, "averaged.network"),
        ("from,to,type\na,b,->\nb,c,=>\n", {}, "Line 3: '=>' does not say"),
        ("from,to,e\na,b,o->\n", {}, "circle"),
        ("from,to,e\na,b,->\nb,a,->\n", {}, "cycle"),
        ("x,y\n0.5,1.5\n2.5,3\n1,2\n4,5", {"header": True}, "measurements"),
        ("[a][b|c]", {}, "parent 'c'"),
        ("[a|b][b|a]", {}, "cycle"),
        ("[a][b|a", {"format": "modelstring"}, r"found '\[b\|a'"),
        ("a 1 @0,0\nb 1 @1,1\n\na b\nb a", {}, "bidirected"),
        ("a 1 @0,0\n\na z", {}, "Line 3: The node 'z'"),
        ("dga { a -> b }", {}, "'dag {'"),
        ("a -> b", {"format": "dot"}, "Not DOT"),
        ("/knowledge\naddtemporal", {}, "read_knowledge"),
        ('{"nodes": []}', {}, "JSON"),
        (" \n", {}, "empty"),
    ],
)
def test_refusals(text, options, words):
    with pytest.raises(nxl.GraphFormatError, match=words):
        nxl.parse_graph(text, **options)


def test_a_name_that_was_typed_in_two_ways():
    assert list(nxl.parse_graph("from,to\na,\xe9\ne\u0301,b")) == ["a", "\xe9", "b"]
    with pytest.warns(UserWarning, match="'Mek' and 'MEK' are read as two nodes"):
        assert len(nxl.parse_graph("from,to\nRaf,Mek\nMEK,Erk")) == 4


def test_an_ambiguous_text_reads_both_ways():
    assert list(nxl.parse_graph("0 1\n1 0", format="edges")) == ["0", "1"]
    assert list(nxl.parse_graph("0 1\n1 0", convention="pcalg")) == [0, 1]
    assert same(
        nxl.parse_graph("left mark right\na -> b", format="edges"), parse("a>b")
    )


def test_other_formats_are_pointed_elsewhere(tmp_path):
    G, path = parse("a>b"), tmp_path / "graph"
    for write, words in [
        *[
            (
                lambda G, path, kind=kind: nxl.draw(G).figure.savefig(
                    path, format=kind
                ),
                "picture",
            )
            for kind in ("png", "svg", "pdf", "jpg")
        ],
    ]:
        write(G, path)
        with pytest.raises(nxl.GraphFormatError, match=words):
            nxl.read_graph(path)


def test_what_networkx_and_causallearn_really_write(tmp_path):
    from causallearn.utils.GraphUtils import GraphUtils

    G, path = parse("a>b a-c"), tmp_path / "graph"
    for write in nx.nx_pydot.write_dot, nx.write_edgelist:
        write(G, path)
        assert same(nxl.read_graph(path), G)
    found = causallearn_pc(simulate(TRUTH, 3000, seed=0)).G
    for text in GraphUtils.to_pydot(found).to_string(), str(found):
        assert same(nxl.parse_graph(text), nxl.essential_graph(TRUTH))


AWKWARD = [
    'a"b',
    "c\\",
    '\\"',
    "\\N",
    "<b>x</b>",
    "&amp;",
    "node",
    "0",
    "%1",
    "a:b",
    "年",
    "\\n",
]


def awkward_dot():
    G = nxl.from_edges([AWKWARD[:2]], pairwise(AWKWARD[1:]))
    G.nodes["0"]["latent"] = True
    nxl.write_dot(G, file := io.StringIO())
    return G, file.getvalue()


def test_awkward_names_read_back_from_dot():
    G, text = awkward_dot()
    assert nx.utils.graphs_equal(nxl.parse_graph(text), G)


@pytest.mark.skipif(not shutil.which("dot"), reason="no Graphviz")
def test_graphviz_draws_the_names_and_the_heads():
    G, text = awkward_dot()
    svg = ET.fromstring(subprocess.check_output(["dot", "-Tsvg"], input=text.encode()))
    assert sorted(e.text for e in svg.findall(".//{*}text")) == sorted(AWKWARD)
    edges = svg.findall(".//{*}g[@class='edge']")
    assert sorted(len(e.findall("{*}polygon")) for e in edges) == [0] * 10 + [1]
    again = subprocess.check_output(["dot", "-Tdot"], input=text.encode())
    assert same(nxl.read_graph(io.BytesIO(again)), G)


@pytest.mark.parametrize(
    ("text", "marks"),
    [
        ("dag { a [u] b [l] c [unobserved] d [latent] e [s] f }", "LLLLS-"),
        ('dag { a [latent="False"] b [latent=1] c [u="0.5"] }', "-L-"),
        ("a U @0,0\nb S @0,0\nc E @0,0\n\na b", "LS-"),
        ("Graph Nodes:\n(a);[b];c", "LS-"),
    ],
)
def test_latent_and_selection_nodes(text, marks):
    def marks_of(G):
        data = G.nodes.values()
        return "".join(
            "L" if d.get("latent") else "S" if d.get("selected") else "-" for d in data
        )

    G = nxl.parse_graph(text)
    assert marks_of(G) == marks
    G.add_node("z", latent="False")
    for write in nxl.write_dagitty, nxl.write_tetrad, nxl.write_dot:
        write(G, file := io.StringIO())
        assert marks_of(nxl.parse_graph(file.getvalue())) == marks + "-"


def test_a_name_in_square_brackets():
    G = nxl.parse_tetrad("Graph Nodes:\n[a];b\n\nGraph Edges:\n1. [a] --> b\n")
    assert list(G.nodes.items()) == [("[a]", {}), ("b", {})]  # as version 0.1 wrote it
    with pytest.raises(nxl.GraphFormatError, match="in brackets"):
        nxl.write_tetrad(G, io.StringIO())


def test_limits():
    many = " ".join(map(str, range(1001)))
    for text, words in [
        ("digraph {" + "subgraph {" * 10**5, "limit of 100"),
        (f"digraph {{ {{{many}}} -> {{{many}}} }}", "limit of 1,000,000"),
        (
            f"digraph {{ subgraph s {{{many}}} {'subgraph s {} ' * 1001} }}",
            "limit of 1,000,000",
        ),
        ("from,to\na," + "b" * 200_000, "field limit"),
        (" " * 50_000_001, "limit of 50,000,000"),
    ]:
        with pytest.raises(nxl.GraphFormatError, match=words):
            nxl.parse_graph(text)


PIECES = [
    *"{}[]<>\"';:=,+|@#%*\\\n\t 01-",
    "->",
    "--",
    "/*",
    "\n\n",
    "é",
    "²",
    "NA",
    "1e999",
]
PIECES += ["edge", "subgraph", "dir=", "from", "to", "Graph Nodes:", "9" * 5000, "\0"]


@pytest.mark.slow(except_first=12)
@every_saved
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_damaged_text_gives_a_graph_or_a_format_error(case):
    text, _, options = (*case, {})[:3]
    random = Random(text)
    formats = [None] * 6 + list(FORMATS)
    for _ in range(215):
        damaged = text
        for _ in range(random.randint(1, 3)):
            at, lost = random.randint(0, len(damaged)), random.choice([0, 0, 1, 3, 99])
            damaged = damaged[:at] + random.choice([*PIECES, ""]) + damaged[at + lost :]
        more = {
            "format": random.choice(formats),
            "header": random.choice([None, True, False]),
        }
        with suppress(nxl.GraphFormatError):
            G = nxl.parse_graph(damaged, **(options | more))
            assert not nx.number_of_selfloops(G)


@needs_data
def test_real_files():
    def read(name, **options):
        return nxl.read_graph(DATA / "files" / name, **options)

    D = read("dag_matrix.csv", **ROWS)
    assert same(nxl.essential_graph(D), read("cpdag_matrix.csv", **ROWS))
    G = read("test_ges_simulated_linear_gaussian_CPDAG.txt", convention="causallearn")
    assert same(nx.relabel_nodes(G, str), parse("0-1 1-2 0>3 1>3 2>3 2>4 3>4"))
    assert len(read("graph.2.txt").edges) == 30
    assert len(read("Shrier_2008.txt").edges) == 19
    with pytest.raises(nxl.NotEssentialGraphError, match=r"'PIP2'.*directed cycle"):
        nxl.mec_size(read("cyto_full_target.csv"))
    for name in "sachs", "airfoil":
        with pytest.raises(nxl.GraphFormatError, match="measurements"):
            nxl.read_graph(DATA / "studies" / f"{name}.txt")
