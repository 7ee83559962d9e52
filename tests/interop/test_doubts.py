"""Texts that a reader which guesses would get wrong, and the advice that it gives."""

import bz2
import gzip
import io
import lzma
import pickle
import re
import shutil
import subprocess
import warnings
from contextlib import suppress
from itertools import combinations
from random import Random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import nx_lazyiter as nxl
from tests import oracle
from tests.graphs import parse

ROWS, SIF = {"convention": "networkx"}, {"columns": ["from", None, "to"]}
MARKET = "%%MatrixMarket matrix coordinate integer general\n"
TETRAD = "Graph Nodes:\na;b\n\nGraph Edges:\n1. a --> b\n"


def spelt(G):
    """Write a graph as the cases do."""
    lines = ("-".join(sorted(map(str, edge))) for edge in nxl.undirected_edges(G))
    arrows = (f"{u}>{v}" for u, v in nxl.directed_edges(G))
    return {*lines, *arrows, *map(str, nx.isolates(G))}


READ = [
    # Columns that give the direction
    ("node1,node2,endpoint1,endpoint2\na,b,TAIL,TAIL\nc,d,ARROW,TAIL\n", "a-b d>c"),
    ("to,from,from_mark,to_mark\nb,a,Endpoint.TAIL,Endpoint.ARROW", "a>b"),
    ("a TAIL b ARROW\nb TAIL c TAIL", "a>b b-c"),
    ("ID,Variable 1,Dependency,Variable 2\n1,x,-,y\n2,y,-,z\n", "x-y y-z"),
    ("ID,Variable 1,Dependency,Variable 2\n1,x,-,y\n2,u,->,v\n", "x-y u>v"),
    ("from,to,is_directed\na,b,False\nc,d,True\n", "a-b c>d"),
    ("from,to,undirected\na,b,yes\nc,d,no\n", "a-b c>d"),
    ("node1,node2,relation\na,b,a --- b\nc,d,c <-- d\ne,f,f->e", "a-b d>c f>e"),
    ("from,to,type,directed\na,b,->,1\nb,c,--,0", "a>b b-c"),
    # Columns that give the ends, or presence
    ("target,cause,coef\nb,a,0.5\nc,b,0.2\n", "a>b b>c"),
    ("My study\nTarget gene\tTF\nb\ta", "a>b"),
    ("outcome,exposure,beta\nb,a,0.5", "a>b"),
    ("exposure,outcome\nage,exposure", "exposure>outcome age>exposure"),
    ("# target source weight\nb a 2", "a>b"),
    ("from,to,exists\na,b,TRUE\nb,c,FALSE", "a>b c"),
    (
        "G1\tG2\t1\nG2\tG3\t1\nG1\tG3\t0\nG2\tG1\t0\n",
        "G1>G2 G2>G3",
        {"columns": ["from", "to", "present"]},
    ),
    ("11\tpp\t12\n12\tpp\t13\n", "11>12 12>13", SIF),
    ("e\na pd b c\nb pp d\nf", "a>b a>c b>d e f", SIF),
    ("gene,protein\nb,a", "a>b", {"columns": ["to", "from"]}),
    ("[('a', 'b', 0), ('b', 'c', 1)]", "a b>c", {"columns": ("from", "to", "present")}),
    ("tf,target,source\n7157,4193,KEGG", "7157>4193"),
    ("target,source,weight\nb,a,0.5", "a>b"),
    ("a ---> b\nc <--- b", "a>b b>c"),
    ("TF\tMode\tGene\na\tActivation\tb\nb\t\tc", "a>b b>c", SIF),
    ("Gene1 score Gene2\na 0.5 b\nb 0.1 c", "a>b b>c", SIF),
    # Columns that are plainly harmless
    ("from,to,polarity\na,b,+\nb,c,-", "a>b b>c"),
    ("a\tb\t+\nb\tc\t-\n", "a>b b>c"),
    ("from,sign,to\na,+,b\nb,-,c", "a>b b>c"),
    ("from,to,type,pmid,note\na,b,activation,123,-\nb,c,inhibition,,new", "a>b b>c"),
    ("id,from,to,score\n0,a,b,0.5\n1,b,c,2", "a>b b>c"),
    ("from,to,p.value\na,b,0\nb,c,<0.001", "a>b b>c"),
    ("regulator,target,source\na,b,KEGG", "a>b"),
    ("node1 typeA node2\nnode2 typeB c d\ne", "node1>node2 node2>c node2>d e", SIF),
    # Titles and comments
    ("|   |from |to |\n|:--|:----|:--|\n|1  |a    |b  |", "a>b"),
    ("|from|to|\n|-|-|\n|a|b|", "a>b"),
    ("   0  1\n0  a  b\n1  b  c", "a>b b>c"),
    ("Out[3]: [(5, 7), (7, 9)]", "5>7 7>9"),
    ("digraph { 0 [name=a label=x] 1 [name=b label=x] 0 -> 1 }", "a>b"),
    ("a b\nb c\n# arrows go from left to right\n", "a>b b>c"),
    ('% made "by hand\na b\n// a -> c\nb c', "a>b b>c"),
    ("from,to\na,b\n# a,c\nb,c", "a>b b>c"),
    ('from,to\n"# of cases",b', None),
    ("```\n| from | to |\n|---|:---:|\n| a | b |\n```", "a>b"),
    ("Graph nodes: 3\na,b\nb,c", "a>b b>c"),
    ("a,b\n0,1\n# no loops\n0,0", "a>b", ROWS),
    ("Results\n13;16\n11;13\n16;13", "13-16 11>13"),
    ("# self-loops removed\na,b\nb,c", "a>b b>c"),
    ("source target {}\na b {}", "source>target a>b"),
    ('from,to\n"Q1:",b', "Q1:>b"),
    ("# adjacency matrix\n0 1 0\n0 0 1\n0 0 0", "0>1 1>2", ROWS),
    ("# my adjacency matrix\n0 1 0\n0 0 1\n0 0 0", "0>1 1>2", ROWS),
    ("# a, b, c\n0 1 0\n0 0 1\n0 0 0", "a>b b>c", ROWS),
    ("# a b adjacency\n0 1 0\n0 0 1\n0 0 0", "a>b b>adjacency", ROWS),
    ("   0  1    2\n0  a  b  0.5\n1  b  c  0.7", "a>b b>c"),
    ("source target {attrs}\na b {}", "a>b"),
    ("from,to\na,b\nb,c\ntotal-fat,c", "a>b b>c total-fat>c"),
    ("source,target,start,end\na,b,2001,2005\nb,c,2002,2003", "a>b b>c"),
    ("['a ---> b', 'c <--- b']", "a>b b>c"),
    ("[('source', 'sink'), ('sink', 'b')]", "source>sink sink>b"),
    ("[['source', 'target', 'weight'], ['a', 'b', 0.5]]", "a>b"),
    ("# a b c\n0 1 0\n0 0 1\n0 0 0", "a>b b>c", ROWS),
    # Printed and typed
    ("[('x', 'y'), ('cause', 'effect')]", "x>y cause>effect"),
    ('1. "a+" -> c\n- "d" -> c\n2.\te -> c', "a+>c d>c e>c"),
    ("# mine\n\nHand-made edges: \na -> b", "a>b"),
    ("# directed\na -> b\n# undirected\nb -- c\n# c <- a", "a>b b-c"),
    ("['a --> c', 'b --> c', 'b --- d']\n", "a>c b>c b-d"),
    ("[a --> c dd nl, b --- d]", "a>c b-d"),
    ("[('a', 'c'), ('b', 'c')]\n", "a>c b>c"),
    ("edges = [\n  ('a', 'b', {'w': 0}),\n  ('b', 'a', {}),\n]", "a-b"),
    ("OutEdgeView([(0, 1), (1, 2)])", "0>1 1>2"),
    ("EdgeView([(0, 1), (1, 2)])", "0-1 1-2"),
    ("{(np.str_('a'), np.int64(7))}", "a>7"),
    ('[["from", "to"], ["a", "b"]]', "a>b"),
    ("[{'a', 'b'}, {'b', 'c'}]", "a-b b-c"),
    ("(a, b)\n(b, c)", "a>b b>c"),
    ("[0 1 0]\n[0 0 1]\n[0 0 0]\n", "0>1 1>2", ROWS),
    ("[[0. 1. 0.]\n [0. 0.\n  1.]\n [0. 0. 0.]]", "0>1 1>2", ROWS),
    ("array([[0, 1],\n       [0, 0]], dtype=int8)", "0>1", ROWS),
    ('     from to \n[1,] "a"  "c"\n[2,] "b"  "c"\n', "a>c b>c"),
    ("     [,1] [,2]\n[1,]    0    1\n[2,]    0    0", "0>1", ROWS),
    ("1. a -> b\n2. b -> c\n", "a>b b>c"),
    ("Edges:\n- a -> b  # sure\n- b - c\n# a -> c", "a>b b-c"),
    ("a -> c <- b - d\n", "a>c b>c b-d"),
    ("a - b - c", "a-b b-c"),
    ("a - b\nb → c", "a-b b>c"),
    ("1. a --> c\n2. b --> c\n3. b --- d\n", "a>c b>c b-d"),
    ("Graph Edges:\n1. a --> p44/42 dd nl\n2. a --- b [a --- b]:0.9;", "a>p44/42 a-b"),
    ("[a][b]", "a b"),
    # Tetrad
    (TETRAD + "\nSearch took 3 s\nDone.", "a>b"),
    ("Graph Nodes:\nheight,cm;b\n\nGraph Edges:\n1. height,cm --> b\n", "height,cm>b"),
    # DOT
    (
        "digraph {\n  0 [\n    name=a\n  ];\n  1 [\n    name=b\n  ];\n\n  0 -> 1;\n}",
        "a>b",
    ),
    ("digraph {\n\t温度（外） -> temp_°C;\n}\n", "温度（外）>temp_°C"),  # noqa: RUF001
    ("digraph\xa0G\xa0{\xa0a\xa0->\xa0b }", "a>b"),
    (
        "strict digraph { a -> b; c -> d; a -> b [dir=none]; c -> d [dir=back] }",
        "a-b d>c",
    ),
    ("strict digraph { a -> b [dir=none]; edge [dir=forward]; a -> b }", "a-b"),
    ("strict graph { a -- b; b -- a [dir=forward] }", "a>b"),
    # Matrix Market
    (MARKET + "4 4 2\n1 2 2\n3 4 1\n", "0-1 2>3", {"convention": "gadjid"}),
    (MARKET + "% none\n\n2 2 1\n 1 2 1 \n% end", "0>1", ROWS),
]


@pytest.mark.parametrize("case", READ, ids=lambda case: case[0][:30])
@pytest.mark.filterwarnings("error::UserWarning")
def test_what_is_read_in_silence(case):
    text, graph, options = (*case, {})[:3]
    wanted = set(graph.split()) if graph else {"# of cases>b"}
    assert spelt(nxl.parse_graph(text, **options)) == wanted
    saved = io.BytesIO(text.replace("\n", "\r\n").encode("utf-16"))
    assert spelt(nxl.read_graph(saved, **options)) == wanted


# Each has the words of its warning, the graph, and a text that follows the advice.
WARNED = [
    (
        "from,to,strength\na,b,0.9\nb,a,0\n",
        r"Line 3: .*no edge.*columns=\['from', 'to', 'present'\]",
        "a-b",
        None,
    ),
    ("from,to,Art\na,b,ungerichtet", "'Art'.* which way", "a>b", None),
    ("from,to,causal\na,b,no", "'directed'", "a>b", None),
    ("from,to,code\na,b,2\nb,c,1", "codes", "a>b b>c", None),
    ("from,to,reversed\na,b,1", "direction", "a>b", None),
    ("from,to,type\na,b,-", "minus.*'mark'", "a>b", None),
    ("from,to,note\na,b,ok\nb,c,direction unknown", "Line 3", "a>b b>c", None),
    ("node1,node2,source\na,b,b", "'b' may bear", "a>b", None),
    ("a,b,NA\nb,c,0.5", "no number", "a>b b>c", None),
    ("a b {'dir': 'none'}", "may bear", "a>b", None),
    ("gene,regulator,score\nb,a,0.5", r"reverse.*\['to', 'from', None\]", "b>a", None),
    ("Wirkung,Ursache,Gewicht\nb,a,0.5", "from column 1", "b>a", None),
    ("0 11 12\n1 12 13", "count the rows", "0>11 1>12", None),
    ("Network of 2024\na b 2", "title", "Network>of a>b", None),
    ("1 pp 2\n3 pp 4", "Cytoscape", "1>pp 3>pp", None),
    ("from,to\na,b\n# of cases,b", "comment", "a>b", "from,to\na,b"),
    ("a z\na,b\nb,c", "Line 1: .*title", "a>b b>c", "# a z\na,b\nb,c"),
    ("x,y\nfrom,to\na,b", "Line 1: .*title", "a>b", "# x,y\nfrom,to\na,b"),
    ("a b\nb c\n#the end", "'#the'", "a>b b>c #the>end", "a b\nb c\n# the end"),
    ("Not found.", "prose", "Not>found.", None),
    (
        "age -> blood pressure\nblood pressure -> stroke\n",
        "Line 1: .*needs double quotes",
        "age>blood pressure>stroke",
        'age -> "blood pressure"\n"blood pressure" -> stroke\n',
    ),
    ("a -> b c -> d", "';'", "a>b c>d", "a -> b; c -> d"),
    ("a -> b\nThanks", "Line 2: .*no edge", "Thanks a>b", 'a -> b\n"Thanks"'),
    ("a -> b, c\nb -> c", "several ends", "a>b b>c", "a -> {b c}\nb -> c"),
    ("a -> b\n--\nAnn", "another line", "a>b Ann-b", "a -> b -- Ann"),
    ("a -> b [arrowtail=none]", "no DOT", "a>b", "digraph { a -> b [dir=none] }"),
    ("a -> b.\nb -> c", "two nodes", "a>b. b>c", "a -> b\nb -> c"),
    ("Forbidden:\na -> b", "how the edges are meant", "a>b", "a -> b"),
    ("Undirected edges:\na b\nb c", "are meant", "a>b b>c", "a b\nb c"),
    ("# Format: target source\nb a\nc b", "are meant", "b>a c>b", "b a\nc b"),
    ("undirected = [('a', 'b')]", "are meant", "a>b", "[('a', 'b')]"),
    (
        "from,to\na,b\nb,c\nTotal,2",
        "footer",
        "a>b b>c Total>2",
        "from,to\na,b\n# Total,2",
    ),
    ("from to\na b\n(2 rows)", "one name", "a>b (2>rows)", "from to\na b\n# (2 rows)"),
    ("from,to\na,b\n\nnode,color", "another table", "a>b node>color", "from,to\na,b"),
    ("parent,child\n-,a\na,b", "one name", "->a a>b", "parent,child\na,b"),
    ("from;to;kept\na;b;+\na;c;-", "whether it is there", "a>b a>c", None),
    ("from,to,removed\na,b,TRUE", "presence", "a>b", None),
    ("from,to,note\na,b,does not cause", "may bear", "a>b", None),
    ("from,to,p\na,b,FALSE\nb,c,TRUE", "no edge", "a>b b>c", None),
    ("from,to,y\na,b,1\nb,c,0", "no edge", "a>b b>c", None),
    ("a b {'weight': 0}\nb c {'weight': 0.5}", "Line 1: .*may bear", "a>b b>c", None),
    ("source,regulator,target\n1,2,3", r"\[None, 'from', 'to'\] if", "1>3", None),
    ("drug,target,source\na,b,DB", r"\['from', 'to', None\] if", "DB>b", None),
    ("age bmi\ncause effect\na b", "Line 1: .*title", "a>b", "cause effect\na b"),
    ("0,1\n5,6\n6,7", "header=True", "0>1 5>6 6>7", None),
    ("|0|1|\n|-|-|\n|1|2|\n|2|5|", "header=True", "0>1 1>2 2>5", None),
    (
        "from,to,weight\n1,2,0.5\n2,3,2\nTotal,2,2.5",
        "footer",
        "1>2 2>3 Total>2",
        "from,to,weight\n1,2,0.5\nTotal,2,2.5\n2,3,2",
    ),
    ("a b\n# undirected\nb c", "are meant", "a>b b>c", "a b\nb c"),
    ("% sym unweighted\n1 2\n2 3", "are meant", "1>2 2>3", "1 2\n2 3"),
    ("a -> b\n## Forbidden\nb -> c", "are meant", "a>b b>c", "a -> b"),
    ("Undirected edges:\na -> b", "are meant", "a>b", "Undirected edges:\na -- b"),
    ("|a|b|\n|-|-|\n|b|c|", "header=True", "a>b b>c", None),
    ("a -> b [undirected]", "are meant", "a>b", "a -- b"),
    ("tf,target,source\nTRUE,b,a", "no role", "a>b", None),
    ("source,mirna,target\nDB,a,b", r"\[None, 'from', 'to'\] if", "DB>b", None),
    ("from,to\na,\"['b','c']\"", "one name", "a>['b','c']", "from,to\na,b\na,c"),
    ("a → b;\nb → c", "one name", "a>b; b>c", "a → b\nb → c"),
    ("a -> b #reversed", "are meant", "a>b", "b -> a"),
    ("# forbidden\n[('a', 'b')]", "are meant", "a>b", "[('a', 'b')]"),
    ("%fat -> a\na -> b", "'%fat -> a' is skipped", "a>b", '"%fat" -> a\na -> b'),
    ("Graph Nodes:\nh,cm;b", "2 nodes", "h cm b", "Graph Nodes:\nh;cm;b"),
    ("digraph { a → b }", "plain '->'", "a → b", 'digraph { a "→" b }'),
    (
        "digraph { a -> b [arrowtail=normal, arrowhead=none] }",
        "dir=both",
        "a-b",
        "digraph { a -> b [arrowtail=normal, arrowhead=none, dir=both] }",
    ),
]


@pytest.mark.parametrize(("text", "words", "graph", "mended"), WARNED)
@pytest.mark.filterwarnings("error::UserWarning")
def test_what_may_be_right_gets_a_warning_and_a_way_out(text, words, graph, mended):
    with pytest.warns(UserWarning, match=words) as heard:
        assert spelt(nxl.parse_graph(text)) == set(graph.split())
    (message,) = (str(warning.message) for warning in heard)
    assert heard[0].filename == __file__
    ways = re.findall(r"columns=\[.*?\]|header=False", message)
    assert ways or mended
    for way in ways:
        nxl.parse_graph(text, **eval(f"dict({way})"))
    if mended:
        nxl.parse_graph(mended)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "node1,endpoint1,node2,endpoint2\na,CIRCLE,b,ARROW",
            "'a' o-> 'b' has a circle",
        ),
        ("to,from,end1,end2\na,b,TAIL,ARROW", "to which end"),
        ("from,to,type,directed\na,b,->,no", "disagree"),
        ("from,to,is_directed\na,b,maybe", "'maybe' does not say"),
        ("from,to,present\na,b,1\na,b,0", "Line 3: .*but another"),
        ("G1 G2 1\nG2 G3 0", r"Line 2: .*columns=\['from', 'to', 'present'\]"),
        (
            "11\tpp\t12\n12\tpp\t13\n13\tpp\t14\n11\tpp\t15\n",
            r"relation.*columns=\['from', None, 'to'\]",
        ),
        ("a,b\nb,c\nfrom,to", "header or an edge"),
        ('from,to,note\na,b,"two\nlines"\nb,c,x', "Line 2: A quote is not closed"),
        ("a\tpp\tb\nb\tpd\tc", r"to column 3, pass columns=\['from', None, 'to'\]"),
        ("0,a,b\n1,b,c", r"columns=\[None, 'from', 'to'\]"),
        ('"","V1","V2"\n"1",1,2\n"2",2,3\n"3",1,4', "format='edges'"),
        ("*Vertices 2\n*Arcs\n1 2", "Pajek"),
        ("{5: [7, 3], 7: []}", "no list of edges"),
        ("a,b,high\nb,c,0.5", "header or an edge"),
        ("Undirected graph\na b\nb c", "header or an edge"),
        ("a,b,c\n,1,0\n0,0,1\n0,0,0", "Line 2: A cell is empty"),
        ("# from PC\n0 1 0\n0 0 1\n0 0 0", "header of 3 names"),
        ("# a,b,c\n0 1 0\n0 0 1\n0 0 0", "header of 3 names"),
        ("[('child', 'parent'), ('a', 'b')]", "header or an edge"),
        ("a b c\nb d\nc", "format='adjlist'"),
        ("heart rate stroke {}\nage stroke {}", "double quotes round each name"),
        ("0,1,2\na,b,0.5", "header or an edge"),
        ("Taken from the survey and converted to tabs.\n", "no graph"),
        ("Taken from the survey, and converted to tabs.\n", "no graph"),
        ("# from here to there", "only comments"),
        ('[{"from": "a", "to": "b"}]\n', "This is JSON"),
        ("['a', 'b']", "no list of edges"),
        ("[('a', 'b'), ('b', 'c')", "no list of edges"),
        ("[('a', 'b'), ..., ('y', 'z')]", "no list of edges"),
        ("['a -> b: 0.5']", "no list of edges"),
        ("{'a': ['b'], 'b': []}", "no list of edges"),
        ("[see the appendix]", "no list of edges"),
        ("a,b\n0,1\n0,0\n\nc,d\n0,0\n1,0", "Line 2: .*above the matrix"),
        (TETRAD + "b causes a", "Line 6: Expected an edge"),
        (TETRAD + "and then b => a", "Line 6: Expected an edge"),
        (
            'digraph g {\n "a" -> "b" [arrowtail=odot, arrowhead=normal]; \n}\n',
            "'a' -> 'b' has a circle mark",
        ),
        (MARKET + "2 2 1\n1 2 0.5", "Line 3: Expected 3 plain numbers"),
        (MARKET + "2 2 1\n1 2 1 x", "Line 3: Expected 3 plain numbers"),
        (MARKET + "2 2 1\n\n1 3 1", "Line 4: Column index"),
        (MARKET + "2 2 2\n1 2 1\n1 2 1", "listed twice"),
        (MARKET + "2 2 99999999999\n1 2 1", "entries, but 1 follow"),
        (MARKET + "9999999999 9999999999 0", "1 to 1,000,000 rows"),
        (MARKET.replace("integer", "complex") + "1 1 0", "real numbers"),
    ],
)
def test_what_is_refused(text, words):
    with pytest.raises(nxl.GraphFormatError, match=words):
        nxl.parse_graph(text, **ROWS if text.startswith(("%", "a,b\n0")) else {})


@pytest.mark.parametrize("value", ["0.5", "7", "{}"])
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_first_edge_without_a_weight_looks_like_pandas_header(value):
    text = f"0 1\n1 2 {value}"
    with pytest.warns(UserWarning, match="as a header|one name") as heard:
        nxl.parse_graph(text, format="edges")
    assert "header=False and columns=['from', 'to', None]" in str(heard[0].message)
    G = nxl.parse_graph(text, header=False, columns=["from", "to", None])
    assert spelt(G) == {"0>1", "1>2"}


def test_a_header_cannot_stand_for_cells_that_are_not_there():
    text = "from,to" + ",note" * 2000 + "\na,b" * 2000
    with pytest.raises(nxl.GraphFormatError, match="far fewer"):
        nxl.parse_graph(text)


@pytest.mark.slow(except_first=30)
@pytest.mark.parametrize("case", READ + WARNED, ids=lambda case: case[0][:30])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_damaged_text_gives_a_graph_or_a_format_error(case):
    random, options = Random(case[0]), case[2] if len(case) == 3 else {}
    pieces = [*"[](){}'\",;#%-> \n\t0", "", "", "->", "TAIL", "1. "]
    for _ in range(40):
        at, lost = random.randint(0, len(case[0])), random.choice([0, 1, 3, 99])
        damaged = case[0][:at] + random.choice(pieces) + case[0][at + lost :]
        with suppress(nxl.GraphFormatError):
            header = random.choice([None, None, True, False])
            G = nxl.parse_graph(damaged, header=header, **options)
            assert not nx.number_of_selfloops(G)


@pytest.mark.parametrize("store", [np.asarray, scipy.sparse.coo_array])
@pytest.mark.parametrize("graph", ["a>b a-c d", "a-b b-c"])
@pytest.mark.parametrize("kind", [int, float])
def test_what_scipy_writes(store, graph, kind):
    A = np.asarray(nx.to_numpy_array(parse(graph)), dtype=kind)
    scipy.io.mmwrite(file := io.BytesIO(), store(A), comment="from here to there")
    G = nxl.read_graph(io.BytesIO(file.getvalue()), **ROWS)
    assert (nx.to_numpy_array(G) == A).all()


def advice_for(data, path):
    path.write_bytes(data)
    with pytest.raises(nxl.GraphFormatError) as error:
        nxl.read_graph(path)
    return str(error.value)


DSC = """belief network "unknown"
node a { type : discrete [ 2 ] = { "x", "y" }; }
probability ( a ) { 0.5, 0.5; }
probability ( d ) { 0.5, 0.5; }
probability ( c.1 | a, b ) { (0, 0) : 0.1, 0.9; }
"""
HUGIN = """% not potential (a | d)
net
{
}
potential (a) { data = (0.5 0.5); }
potential (d | ) { data = (0.5 0.5); }
potential (c.1|a b) { data = ((0.1 0.9)); }
"""


@pytest.mark.parametrize(
    ("text", "name", "recipe", "alone"),
    [
        (DSC, ".dsc", "Its DAG is (.*).", {"d"}),
        (HUGIN, "Hugin", "Its DAG is (.*).", {"d"}),
        (
            '[{"from": "a", "to": "c.1"}, {"from": "b", "to": "c.1"}]',
            "JSON",
            "use (.*).",
            set(),
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_recipes_for_other_texts(text, name, recipe, alone, tmp_path):
    message = advice_for(text.encode(), path := tmp_path / "graph")
    assert name in message
    names = {"nx": nx, "re": re, "pd": pd, "parse_graph": nxl.parse_graph, "path": path}
    G = eval(re.search(recipe, message)[1], names)
    assert spelt(G) == {"a>c.1", "b>c.1", *alone}


def test_binary_files_are_named(tmp_path):
    path, G = tmp_path / "graph", parse("a>b")
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert "pickle.load" in advice_for(pickle.dumps(G, protocol), path)
    for module in gzip, bz2, lzma:
        message = advice_for(module.compress(b"from,to\na,b"), path)
        assert f"Pass {module.__name__}.open(path)" in message
        with module.open(path) as file:
            assert spelt(nxl.read_graph(file)) == {"a>b"}
    for start in b"RDX3\nX\n\0\0\0\3", b"X\n\0\0\0\3", b"RDA3\nA\n3\n262658\n":
        for pack in bytes, gzip.compress, bz2.compress, lzma.compress:
            assert "readRDS" in advice_for(pack(start), path)
    assert "compressed" in advice_for(b"\x1f\x8b broken", path)


@pytest.fixture(scope="module")
def bnlearn():
    probe = ["Rscript", "-e", "library(bnlearn)"]
    if not shutil.which("Rscript") or subprocess.run(probe, check=False).returncode:
        pytest.skip("no R with bnlearn")


def run_r(code, folder):
    """Run code in R, where ``path`` is the file x."""
    subprocess.run(["Rscript", "-e", f"path <- 'x'; {code}"], cwd=folder, check=True)


BN = "bnlearn::model2network('[a][b][d][c|a:b]')"
FIT = f"bnlearn::bn.fit({BN}, data.frame(a=rnorm(9),b=rnorm(9),c=rnorm(9),d=rnorm(9)))"


@pytest.mark.parametrize(
    ("save", "load"), [("saveRDS(y, path)", "readRDS"), ("save(y, file=path)", "get")]
)
@pytest.mark.parametrize(
    ("thing", "writer", "alone"),
    [(f"{BN}$arcs", "csv", []), (BN, "dot", ["d"]), (FIT, "dot", ["d"])],
    ids=["table", "bn", "bn.fit"],
)
@pytest.mark.usefixtures("bnlearn")
def test_the_recipe_for_r(thing, writer, alone, save, load, tmp_path):
    run_r(f"y <- {thing}; {save}", tmp_path)
    message = advice_for((tmp_path / "x").read_bytes(), tmp_path / "x")
    steps = [rf"x <- {load}\S*\)", rf"\S*write\.{writer}\(.*?\)"]
    run_r("; ".join(re.search(step, message)[0] for step in steps), tmp_path)
    G = nxl.read_graph(tmp_path / f"graph.{writer}")
    assert spelt(G) == {"a>c", "b>c", *alone}


@pytest.mark.parametrize(
    "text",
    [
        "\n  Random/Generated Bayesian network\n\n  model:\n   [a][b|a]\n  nodes: 2",
        "Bayesian network learned via Hybrid methods\n\nmodel:\n [a]\nnodes: 1",
        "Bayesian network parameters\n\n  Parameters of node a (Gaussian distribution)",
    ],
)
def test_a_printed_summary_is_named(text):
    with pytest.raises(nxl.GraphFormatError, match=r"bnlearn::write\.dot"):
        nxl.parse_graph(text)


def test_a_matrix_printed_in_blocks_gets_advice():
    text = "  a b\na 0 1\nb 0 0\nc 0 0\n  c\na 0\nb 1\nc 0"
    with pytest.raises(nxl.GraphFormatError, match="several blocks"):
        nxl.parse_graph(text, **ROWS)


@pytest.mark.skipif(not shutil.which("dot"), reason="no Graphviz")
@pytest.mark.parametrize("form", ["-Tcanon", "-Tdot"])
def test_our_dot_reads_back_from_graphviz(form):
    names = ["温度（外）", "°C", "a\u3000b", "a\xa0", "a", "→", "“q”", "-1", "0", "a&b"]  # noqa: RUF001
    G = nxl.from_edges([names[:2]], nx.utils.pairwise(names[1:]))
    G.nodes["a"]["latent"] = True
    nxl.write_dot(G, file := io.BytesIO())
    again = subprocess.check_output(["dot", form], input=file.getvalue())
    H = nxl.read_graph(io.BytesIO(again))
    assert (dict(H.nodes.items()), oracle.arcs(H)) == (
        dict(G.nodes.items()),
        oracle.arcs(G),
    )


def test_graphviz_keeps_a_wide_space_in_a_name():
    assert list(nxl.parse_graph("digraph { a\u3000b }")) == ["a\u3000b"]
    own = 'digraph {\n\tnode [label="\\N"];\n\ta\xa0 -> a;\n\t→;\n}'
    assert list(nxl.parse_graph(own)) == ["a\xa0", "a", "→"]


def test_dowhys_latent_nodes():
    G = nxl.parse_graph('digraph { U [observed="no"]; V [observed="yes"]; U -> V }')
    assert dict(G.nodes(data="latent")) == {"U": True, "V": None}
    H = nx.Graph([("U", "V")])
    H.nodes["U"]["observed"] = "no"
    with pytest.warns(UserWarning, match=r"'U' \(latent\)"):
        nxl.best_single_target(H)


@pytest.mark.parametrize("write", [nxl.write_dot, nxl.write_tetrad, nxl.write_dagitty])
def test_integer_nodes_come_back_as_text(write):
    G = nx.DiGraph(nxl.random_chordal_graph(6, 8, seed=0))
    G.add_edges_from([(np.int64(7), -1), ("a&b", -1)])
    write(G, file := io.StringIO())
    H, wanted = nxl.parse_graph(file.getvalue()), nx.relabel_nodes(G, str)
    assert (list(H), oracle.arcs(H)) == (list(wanted), oracle.arcs(wanted))
    assert "back as text" in " ".join(write.__doc__.split())
    with pytest.raises(nxl.GraphFormatError, match="1 and '1' would be written alike"):
        write(nx.Graph([(1, "1")]), file)


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_header_with_no_rows_is_the_empty_graph():
    for text in (
        "source,target,required_edge\n",
        "from;to;checked by;x",
        "cause\teffect",
    ):
        assert not nxl.parse_graph(text)


@pytest.mark.parametrize(
    ("sep", "decimal"), [(",", "."), (";", ","), (" ", "."), ("\t", ".")]
)
@pytest.mark.parametrize("has_row_names", [False, True])
def test_the_first_advice_for_bnlearns_strengths_gives_the_graph(
    sep, decimal, has_row_names, tmp_path
):
    rows = []
    known = {
        ("a", "007"): (0.95, 0.9),
        ("007", "NA"): (0.8, 0.5),
        ("a", "NA"): (0.1, 1),
    }
    for u, v in combinations(["a", "007", "NA", "d"], 2):
        strength, share = known.get((u, v), (0, 0))
        rows += [
            (u, v, strength, share),
            (v, u, strength, 1 - share if strength else 0),
        ]
    frame = pd.DataFrame(rows, columns=["from", "to", "strength", "direction"])
    options = {"sep": sep, "decimal": decimal, "index": has_row_names, "quoting": 2}
    text = "# by bnlearn\n" + frame.rename(columns=str.title).to_csv(**options)
    message = advice_for(text.encode(), path := tmp_path / "arcs")
    assert "columns=[" not in message
    names = {"pd": pd, "parse_graph": nxl.parse_graph, "path": path}
    exec(re.search(r"run: (.*)\. In R", message)[1], names)
    assert spelt(names["G"]) == {"a>007", "007-NA", "d"}
    message = advice_for(frame[:1].to_csv(**options).encode(), path)
    roles = eval(re.search(r"columns=(\[.*)\.$", message)[1])
    assert spelt(nxl.read_graph(path, columns=roles)) == {"a>007"}


def test_self_loops_in_a_table_can_be_dropped():
    text = "Gene1,Gene2,Type\na,a,+\na,b,-\nc,c,+"
    with pytest.raises(nxl.GraphFormatError, match=r"Line 2.*pass self_loops='drop'"):
        nxl.parse_graph(text, header=True)
    assert spelt(nxl.parse_graph(text, self_loops="drop", header=True)) == {"a>b", "c"}
    with pytest.raises(ValueError, match="Choose from 'error', 'drop'"):
        nxl.parse_graph(text, self_loops="keep")


@pytest.mark.parametrize(
    ("shares", "is_doubted"),
    [
        ("[no edge]:0.96", True),
        ("[no edge]:0,9600;[a --> b]:0,0400;", True),
        ("[no edge]:0.4;[a --> b]:0.3;[a <-- b]:0.3;[edge]:0.6", True),
        ("[no edge]:0.1;[a --> b]:0.9;", False),
        ("[no edge]:0.1", False),
    ],
)
def test_an_edge_that_tetrads_resampling_mostly_lacks(shares, is_doubted):
    with warnings.catch_warnings(record=True, action="always") as heard:
        assert spelt(nxl.parse_graph(f"{TETRAD.strip()} {shares}")) == {"a>b"}
    assert ["Line 5" in str(x.message) for x in heard] == [True] * is_doubted


@pytest.mark.parametrize("parse", [nxl.parse_graph, nxl.parse_dagitty])
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_web_address_above_the_braces_is_a_title(parse):
    for address in (
        "http://example.org/dags.html?id=m1#x",
        "dagitty.net/m1",
        " www.a.org ",
    ):
        assert spelt(parse(f"{address}\n\ndag {{ a -> b }}")) == {"a>b"}
        with pytest.raises(nxl.GraphFormatError, match="Line 3"):
            parse(f"{address}\ndag {{\na -> }}")


def test_matrix_market_with_large_and_unsigned_numbers():
    for number in 3_000_000_000, 10**14:
        with pytest.raises(nxl.GraphFormatError):
            nxl.parse_graph(f"{MARKET}2 2 1\n{number} 1 1", convention="networkx")
    for store in np.array, scipy.sparse.coo_array:
        for kind in np.uint8, np.uint32, np.uint64:
            scipy.io.mmwrite(
                file := io.BytesIO(), store(np.array([[0, 200], [0, 0]], dtype=kind))
            )
            G = nxl.parse_graph(file.getvalue().decode(), convention="networkx")
            assert list(G.edges) == [(0, 1)]


def test_an_attribute_in_dagittys_text_cannot_overrule_an_arrow_in_silence():
    with pytest.warns(UserWarning, match="type='undirected' on 'a' -> 'b' is dropped"):
        G = nxl.parse_graph("dag { a -> b [type=undirected, beta=2] }")
    assert (G["a"]["b"], nxl.mec_size(G)) == ({"beta": "2"}, 1)


def test_marks_under_a_title_for_styles_are_doubted():
    with pytest.warns(UserWarning, match=r"None\] if those are styles"):
        nxl.parse_graph("from,to,linestyle\na,b,--\nc,b,-")
