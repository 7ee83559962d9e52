"""networkx's own formats, and the attributes in which they can hide a direction."""

import json
import re
import warnings
import xml.etree.ElementTree as ET
from contextlib import nullcontext
from io import BytesIO
from itertools import combinations, permutations
from random import Random

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from tests.graphs import classes, parse, randoms
from tests.interop.test_doubts import advice_for, spelt

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def as_json(key):
    def write(G, file):
        file.write(json.dumps(nx.node_link_data(G, edges=key)).encode())

    return write


WRITERS = {
    "graphml": nx.write_graphml,
    "gexf": nx.write_gexf,
    "gml": nx.write_gml,
    "links": as_json("links"),
    "edges": as_json("edges"),
}
every_writer = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def saved(G, write):
    write(G, file := BytesIO())
    return file.getvalue()


def again(G, write, **options):
    return nxl.read_graph(BytesIO(saved(G, write)), **options)


@every_writer
@given(G=classes(), random=randoms)
def test_what_networkx_writes_reads_back_with_its_attributes(write, G, random):
    names = [
        "a b",
        "ä",
        "007",
        "NA",
        "<x>",
        "#1",
        "->",
        "from",
        'q"',
        "7",
        "n0",
        "&amp;",
    ]
    H = nx.DiGraph()
    name = dict(zip(G, random.sample(names, len(G)), strict=True))
    H.add_nodes_from((name[v], {"cost": random.randint(1, 9)}) for v in G)
    H.add_weighted_edges_from(
        (name[u], name[v], 4 + random.random()) for u, v in G.edges
    )
    found = again(H, write)
    assert list(found.nodes(data=True)) == list(H.nodes(data=True))
    assert nx.to_dict_of_dicts(found) == nx.to_dict_of_dicts(H)


@every_writer
def test_other_classes_of_graph(write):
    assert spelt(again(nx.Graph(["ab", "bc"]), write)) == {"a-b", "b-c"}
    assert spelt(again(nx.MultiDiGraph(["ab", "ab", "cb"]), write)) == {"a>b", "c>b"}
    assert not again(nx.DiGraph(), write)
    G = nx.DiGraph(["aa", "ab", "cc"])
    with pytest.raises(nxl.GraphFormatError, match="pass self_loops='drop'"):
        again(G, write)
    assert spelt(again(G, write, self_loops="drop")) == {"a>b", "c"}


MARKED = [
    ({"edgeType": "-"}, {"edgeType": "->"}),
    ({"type": "undirected"}, {"type": "directed"}),
    ({"dir": "none"}, {"dir": "forward"}),
    ({"arrowhead": "none"}, {"arrowhead": "normal"}),
    ({"directed": False}, {"directed": True}),
    ({"is_undirected": True}, {"is_undirected": False}),
    (
        {"sourceEndpoint": "line", "targetEndpoint": "line"},
        {"sourceEndpoint": "line", "targetEndpoint": "arrow"},
    ),
]


@every_writer
@pytest.mark.parametrize(("line", "arrow"), MARKED)
def test_an_attribute_that_gives_the_direction_is_read(write, line, arrow):
    for other in arrow, {}:
        G = nx.DiGraph([("a", "b", line), ("c", "d", other)])
        may_be_a_sign = "-" in line.values() and not other
        with pytest.warns(match="signs") if may_be_a_sign else nullcontext():
            found = again(G, write)
        assert spelt(found) == {"a-b", "c>d"}
        assert nxl.mec_size(found) == 2


@every_writer
def test_a_weight_on_only_some_edges_is_no_doubt(write):
    G = nx.DiGraph([("a", "b", {"weight": 2.5}), ("c", "b")])
    assert list(again(G, write).edges(data=True)) == list(G.edges(data=True))


@every_writer
@pytest.mark.parametrize(
    "data",
    [
        {"edge_type": "o-o"},
        {"kind": "<->"},
        {"status": "undirected"},
        {"note": "--"},
        {"arrowhead": "odot"},
        {"weight": 0},
        {"reversed": True},
        {"status": "rejected"},
    ],
)
def test_any_other_that_may_bear_on_an_edge_is_not_passed_over(write, data):
    G = nx.DiGraph([("a", "b", data)])
    with pytest.raises((nxl.GraphFormatError, UserWarning)):
        again(G, write)
    found = again(G, write, columns=["from", "to", None])
    assert (spelt(found), nxl.mec_size(found)) == ({"a>b"}, 1)
    with pytest.raises(nxl.GraphFormatError, match=f"3 roles.*'{next(iter(data))}'"):
        again(G, write, columns=["from", "to"])


@every_writer
def test_an_undirected_file_cannot_hold_an_arrow_in_an_attribute(write):
    G = nx.Graph([("a", "b", {"edge_type": "<-"})])
    with pytest.raises(nxl.GraphFormatError, match=r"columns=\['from', 'to', None\]"):
        again(G, write)
    assert spelt(again(G, write, columns=["from", "to", None])) == {"a-b"}


def graphml(body, default="directed", keys=""):
    return (
        f'<graphml xmlns:y="http://www.yworks.com/xml/graphml">{keys}'
        f'<graph edgedefault="{default}">{body}</graph></graphml>'
    )


NODES = '<node id="a"/><node id="b"/><node id="c"/>'
AB, CB = '<edge source="a" target="b"', '<edge source="c" target="b"'
NAMED = '<key id="k" for="node" attr.name="name" attr.type="string"/>'
YED = '<key id="k" for="edge" yfiles.type="edgegraphics"/>'
ARROWS = (
    '><data key="k"><y:PolyLineEdge><y:Arrows source="{}" target="{}"/>'
    "</y:PolyLineEdge></data></edge>"
)
DEFAULT = (
    '<key id="k" for="edge" attr.name="directed" attr.type="boolean">'
    "<default>false</default></key>"
)
GML = (
    'graph [ directed 1 node [ id 1 label "a" ] node [ id 2 label "b" ] '
    'node [ id 3 label "c" ] {} ]'
)


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        (graphml(f'{NODES}{AB}/>{CB} directed="false"/>'), "a>b b-c"),
        (graphml(f'{NODES}{CB} directed="true"/>{AB}/>', "undirected"), "c>b a-b"),
        (graphml(f'{NODES}{AB} id="e"/>{CB} id="e"/>'), "a>b c>b"),
        (
            graphml(
                f'{NODES}{AB}/>{CB}><data key="k">true</data></edge>', keys=DEFAULT
            ),
            "a-b c>b",
        ),
        (
            graphml(
                NODES
                + AB
                + ARROWS.format("none", "none")
                + CB
                + ARROWS.format("standard", "none"),
                keys=YED,
            ),
            "a-b b>c",
        ),
        (
            graphml(
                '<node id="n0"><data key="k">x</data></node>'
                '<node id="n1"><data key="k">y</data></node>'
                '<edge source="n1" target="n0"/>',
                keys=NAMED,
            ),
            "y>x",
        ),
        (
            '\n<?xml version="1.0"?><!-- <svg> --><gexf xmlns="http://gexf.net/1.3">'
            '<graph defaultedgetype="directed"><nodes><node id="0" label="a"/>'
            '<node id="1" label="b"/><node id="2" label="c"/></nodes><edges>'
            '<edge source="0" target="1"/>'
            '<edge source="2" target="1" type="undirected"/>'
            "</edges></graph></gexf>",
            "a>b b-c",
        ),
        (
            'Creator "yFiles"\n'
            + GML.format(
                'edge [ source 1 target 2 graphics [ width 2 targetArrow "standard" ] ]'
                'edge [ source 3 target 2 graphics [ fill "#000000" ] ]'
            ),
            "a>b b-c",
        ),
        (
            'graph[directed 1 node[id "X"] node[id "Y"] edge[source "X" target "Y"]]',
            "X>Y",
        ),
        (
            '{"directed": true, "nodes": [{"name": "a"}, {"name": "b"}], '
            '"links": [{"source": 1, "target": 0}]}',
            "b>a",
        ),
    ],
)
def test_files_of_other_tools(text, graph):
    assert spelt(nxl.parse_graph(text)) == set(graph.split())


@every_writer
@pytest.mark.parametrize(
    "data",
    [{"style": "--"}, {"linestyle": "-"}, {"type": "activation"}, {"selected": 0}],
)
def test_styles_and_kinds_leave_the_arrows_alone(write, data):
    G = nx.DiGraph([("a", "b", data), ("c", "b")])
    assert list(again(G, write).edges(data=True)) == list(G.edges(data=True))


@every_writer
@pytest.mark.parametrize(("line", "arrow"), MARKED)
def test_our_results_read_back_as_they_were(write, line, arrow):
    G = nx.DiGraph((u, v, line) for u, v in ["ab", "ba", "bc", "cb"])
    D = nx.DiGraph((u, v, arrow) for u, v in ["ab", "bc"])
    for result in nxl.consistent_extension(G), nxl.essential_graph(D):
        assert spelt(again(result, write)) == spelt(result)


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml])
def test_labels_that_are_numbers_do_not_rename_the_nodes(write):
    G = nx.DiGraph([(0, 1), (2, 1)])
    nx.set_node_attributes(G, {0: 2, 1: 0, 2: 1}, "label")
    is_label_kept = write is not nx.write_gml  # which writes the names in its place
    with pytest.warns(match="their labels") if is_label_kept else nullcontext():
        assert spelt(again(G, write)) == {"0>1", "2>1"}


@pytest.mark.parametrize(
    ("word", "graph"), [("none", "a-b"), ("first", "b>a"), ("last", "a>b")]
)
def test_the_arrow_of_gmls_graphics(word, graph):
    text = GML.format(f'edge [ source 1 target 2 graphics [ arrow "{word}" ] ]')
    assert spelt(nxl.parse_graph(text)) == {graph, "c"}
    with pytest.warns(UserWarning, match="source_arrow"):
        nxl.parse_graph(text.replace(f'arrow "{word}"', "source_arrow 3"))


def test_json_keeps_the_types_of_its_nodes():
    G = nx.DiGraph([(1, "1"), ((2, 3), "1")])
    assert list(again(G, as_json("links")).edges) == list(G.edges)


def test_xml_is_decoded_as_it_declares_and_marks_latent_nodes():
    G = nx.DiGraph([("ä", "ö")])
    G.nodes["ä"]["observed"] = "no"
    nx.write_graphml(G, file := BytesIO(), encoding="iso-8859-1")
    assert nxl.read_graph(BytesIO(file.getvalue())).nodes["ä"]["latent"] is True


LAUGHS = '<?xml version="1.0"?>\n<!DOCTYPE x [<!ENTITY a "<svg>"><!ENTITY b "&a;&a;">]>'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LAUGHS + graphml('<node id="&b;"/>'), "Line 2: This XML declares entities"),
        (LAUGHS + "<gexf><graph/></gexf>", "declares entities"),
        (graphml(NODES)[:-3], "cannot be read as GraphML"),
        (
            graphml(NODES + '<edge source="a" target="d"/>'),
            "'d', which is the id of no listed node",
        ),
        (graphml(NODES + '<edge source="a"/>'), "lacks its source or its target"),
        (graphml(f'<node id="g"><graph>{NODES}</graph></node>'), "nested graph"),
        (graphml(NODES, keys="<graph/>"), "holds 2"),
        (graphml(NODES + AB + "/>", "mixed"), "'mixed' does not say"),
        (graphml("<a>" * 5000 + "</a>" * 5000), "nested too deeply"),
        ("graph [ " + "a [ " * 5000, "nested too deeply"),
        (GML.format("edge [ source 1 target 9 ]"), "undefined target 9"),
        ('{"a": ' + "[" * 100_000, "nested too deeply"),
        (
            '{"directed": true, "nodes": [], "links": [{"source": 0, "target": 1}]}',
            "no listed node",
        ),
        ('{"directed": "false", "nodes": [], "links": []}', "not true or false"),
        ('{"nodes": [{"id": 1}, {"id": 1}], "links": []}', 'same "id"'),
        ('{"nodes": [], "links": [{"source": {}, "target": {}}]}', "not in node-link"),
        ('```json\n{"nodes": [], "links": []}\n```', "Markdown fence"),
        ('{"nodes": [1], "arcs": 2}', "not in node-link form"),
        ('{"nodes": [], "edgesSet": [{}]}', "Tetrad"),
        ('<?xml version="1.0"?><BIF/>', "XML or HTML"),
    ],
    ids=lambda x: x[-30:],
)
def test_what_is_refused(text, words):
    with pytest.raises(nxl.GraphFormatError, match=words):
        nxl.parse_graph(text)


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (
            f"<graphml><graph>{NODES}{AB}/></graph></graphml>",
            "<graph>",
            '<graph edgedefault="directed">',
        ),
        (
            '{"nodes": [{"id": "a"}, {"id": "b"}], '
            '"links": [{"source": "a", "target": "b"}]}',
            '{"nodes',
            '{"directed": true, "nodes',
        ),
    ],
)
def test_a_file_that_does_not_say_if_it_is_directed(text, old, new):
    with pytest.warns(UserWarning, match="read as undirected"):
        assert "a-b" in spelt(nxl.parse_graph(text))
    assert "a>b" in spelt(nxl.parse_graph(text.replace(old, new)))


def test_a_format_that_is_asked_for_must_be_the_right_one():
    with pytest.raises(
        nxl.GraphFormatError, match="has the format 'graphml', not 'edges'"
    ):
        nxl.parse_graph(graphml(NODES), format="edges")
    for name in "graphml", "gexf", "gml", "node_link":
        with pytest.raises(nxl.GraphFormatError, match="cannot be read as"):
            nxl.parse_graph("a,b", format=name)


@every_writer
def test_damaged_files_give_a_graph_or_a_format_error(write):
    G = nx.DiGraph([("a", "b", {"weight": 2.5, "on": True}), ("c", "b")])
    random, text, refused = Random(0), saved(G, write).decode(), 0
    pieces = re.findall(r"\w+|\W", text)
    for _ in range(300):
        damaged = pieces.copy()
        damaged[random.randrange(len(pieces))] = random.choice(["", "0", *pieces])
        try:
            with warnings.catch_warnings(action="ignore"):
                assert isinstance(nxl.parse_graph("".join(damaged)), nx.DiGraph)
        except nxl.GraphFormatError:
            refused += 1
    assert 0 < refused < 300


XDSL = """<?xml version="1.0" encoding="ISO-8859-1"?>
<smile version="1.0" id="N"><nodes>
<cpt id="a"><state id="s"/></cpt><cpt id="b"/><cpt id="d"/>
<deterministic id="c"><parents>a b</parents></deterministic>
</nodes><extensions><genie><node id="a"/></genie></extensions></smile>"""
V = parse("a>c b>c d")


@pytest.mark.parametrize(
    ("text", "name", "graph"),
    [
        (XDSL, "XDSL", V),
        (json.dumps(nx.adjacency_data(V)), "adjacency form", V),
        (json.dumps(nx.to_dict_of_lists(V)), "lists of names", V),
        (json.dumps(nx.cytoscape_data(V)), "Cytoscape", parse("a>c b>c")),
        (
            json.dumps(nx.tree_data(parse("a>b a>c"), "a")),
            "tree form",
            parse("a>b a>c"),
        ),
        (saved(V, nx.write_multiline_adjlist).decode(), "multiline", V),
    ],
    ids=["xdsl", "adjacency", "lists", "cytoscape", "tree", "multiline"],
)
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_the_advice_for_other_files_works(text, name, graph, tmp_path):
    message = advice_for(text.encode(), path := tmp_path / "graph")
    assert name in message
    code = re.search(r"nx\.\w+\(.*\)", message.partition("; if")[0])
    found = eval(code[0], {"nx": nx, "json": json, "ET": ET, "path": path})
    assert spelt(found) == spelt(graph)


def is_read_rightly_or_named(text, G):
    opening = "This could be an adjacency list"
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            found = nxl.parse_graph(text)
        except nxl.GraphFormatError as error:
            return str(error).startswith(opening)
    doubts = [line for warning in caught for line in str(warning.message).splitlines()]
    is_named = any(doubt.startswith(opening) for doubt in doubts)
    return is_named or nx.utils.graphs_equal(found, G)


@given(classes(), randoms)
def test_an_adjacency_list_is_never_misread_in_silence(G, random):
    names = random.choice(["123456789", "abcdefghi", [f"v{i}" for i in range(9)]])
    G = nx.relabel_nodes(nx.convert_node_labels_to_integers(G), dict(enumerate(names)))
    G = nx.DiGraph(nx.to_dict_of_lists(G))
    whole = saved(G, nx.write_adjlist).decode()
    for text in whole, *["\n".join(nx.generate_adjlist(G))] * bool(G):
        assert spelt(nxl.parse_graph(text, format="adjlist")) == spelt(G)
        assert is_read_rightly_or_named(text, G)


@pytest.mark.parametrize("names", ["abc", "012"])
def test_every_small_adjacency_list_is_read_rightly_or_named(names):
    pairs = list(permutations(names, 2))
    for arcs in (x for k in range(7) for x in combinations(pairs, k)):
        G = nx.empty_graph(names, nx.DiGraph)
        G.add_edges_from(arcs)
        assert is_read_rightly_or_named("\n".join(nx.generate_adjlist(G)), G)


def test_a_name_with_a_space_in_an_adjacency_list_is_doubted():
    G = nx.DiGraph([("heart rate", "bp"), ("age", "bp")])
    with pytest.warns(UserWarning, match="a name has a space.*write_graphml"):
        again(G, nx.write_adjlist, format="adjlist")
    H = nx.empty_graph(["heart rate", "blood sugar"], nx.DiGraph)
    assert is_read_rightly_or_named(saved(H, nx.write_adjlist).decode(), H)
    assert spelt(again(G, nx.write_graphml)) == spelt(G)


def test_the_message_for_an_adjacency_list_names_its_format():
    text = "1\n2\n3 1 2\n4 1 2\n"
    with pytest.raises(nxl.GraphFormatError, match="format='adjlist'"):
        nxl.parse_graph(text)
    assert spelt(nxl.parse_graph(text, format="adjlist")) == {
        "3>1",
        "3>2",
        "4>1",
        "4>2",
    }
    with pytest.warns(UserWarning, match="format='adjlist'") as caught:
        nxl.parse_graph("b\nx\na b\nc b")
    assert caught[0].filename == __file__


def test_comments_in_an_adjacency_list():
    G = nxl.parse_graph("#made by hand\na b c#1 # and d?\nb\n", format="adjlist")
    assert spelt(G) == {"a>b", "a>c#1"}


@every_writer
@pytest.mark.parametrize("key", ["direction", "edge_type"])
def test_hyphens_alone_may_be_signs(write, key):
    G = nx.DiGraph([("a", "b", {key: "-"}), ("b", "c")])
    with pytest.warns(UserWarning, match=r"'to', None\] if those are the signs"):
        assert again(G, write).has_edge("b", "a")
    assert spelt(again(G, write, columns=["from", "to", None])) == {"a>b", "b>c"}
    assert again(G, write, columns=["from", "to", "mark"]).has_edge("b", "a")
    with pytest.warns(UserWarning, match="if those are the signs"):
        nxl.parse_graph(f"from,to,{key}\na,b,-\nb,c,-")


@every_writer
@pytest.mark.parametrize("signs", ["+-", ("up", "down")])
def test_signs_under_a_key_about_direction_are_kept(write, signs):
    G = nx.DiGraph([("a", "b"), ("b", "c")])
    nx.set_edge_attributes(G, dict(zip(G.edges, signs, strict=True)), "direction")
    with pytest.warns(UserWarning, match="'direction'.*ignored for now"):
        H = again(G, write)
    assert list(H.edges(data="direction")) == list(G.edges(data="direction"))
    G["b"]["c"]["direction"] = "--"
    with pytest.raises(nxl.GraphFormatError, match="The attribute direction="):
        again(G, write)
