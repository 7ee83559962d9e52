"""What GraphML, GEXF, GML and Cytoscape's JSON allow, and networkx does not write."""

import json
import re
from itertools import product

import networkx as nx
import pytest
from hypothesis import given

import nx_lazyiter as nxl
from tests.graphs import randoms
from tests.interop.test_doubts import advice_for, spelt
from tests.interop.test_networkx_files import AB, ARROWS, CB, GML, NODES, YED, graphml

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def key(name, default, domain, kind="string"):
    scope = f'for="{domain}"' if domain else ""
    return (
        f'<key id="{name}" {scope} attr.name="{name}" attr.type="{kind}">'
        f"<default>{default}</default></key>"
    )


def gexf(nodes, edges="", head="", options=""):
    return (
        '<gexf xmlns="http://gexf.net/1.3" version="1.3">'
        f'<graph defaultedgetype="directed" {options}>{head}'
        f"<nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"
    )


def outcome(text):
    """Return the edges of a text, or the class of the protest against it."""
    try:
        return spelt(nxl.parse_graph(text))
    except (nxl.GraphFormatError, nxl.GraphWarning) as protest:
        return type(protest)


@pytest.mark.parametrize("domain", ["edge", "all", None])
def test_a_default_that_makes_the_edges_undirected(domain):
    body = f'{NODES}{AB}/>{CB}><data key="type">directed</data></edge>'
    text = graphml(body, keys=key("type", "undirected", domain))
    assert outcome(text) == {"a-b", "c>b"}


@pytest.mark.parametrize(
    ("default", "tag", "expected"),
    [("undirected", "true", {"a>b", "b-c"}), ("directed", "false", {"a-b", "c>b"})],
)
def test_the_tag_of_an_edge_beats_a_default(default, tag, expected):
    body = f'{NODES}{AB} directed="{tag}"/>{CB}/>'
    assert outcome(graphml(body, keys=key("type", default, "all"))) == expected


def test_an_arrowhead_that_is_drawn_in_an_undirected_group_is_read():
    edge = AB + ARROWS.format("none", "standard")
    group = f'<graph edgedefault="undirected">{NODES}{edge}</graph>'
    body = f'<node id="g" yfiles.foldertype="group">{group}</node>'
    assert outcome(graphml(body, keys=YED)) == {"a>b", "c"}


@pytest.mark.parametrize(
    "node",
    [
        '<node id="n0" label="dose"/>',
        '<node id="n0"><data key="Label">dose</data></node>',
        '<node id="n0"><data key="k"><y:Label.Text>dose</y:Label.Text></data></node>',
        '<node id="n0"><data key="k"><y:ShapeNode><y:NodeLabel/>'
        "<y:NodeLabel>dose</y:NodeLabel></y:ShapeNode></data></node>",
    ],
)
def test_the_other_places_of_a_label(node):
    assert outcome(graphml(node, keys='<key id="k"/><key id="Label"/>')) == {"dose"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.0 [label=dose]; 1.0 [label=pulse]; 0.0 -> 1.0", {"dose>pulse"}),
        ("n0 [label=dose]; n0 -> n1", nxl.GraphWarning),
        ("a -> b [type=undirected]", nxl.GraphWarning),
        ("a -> b [directed=0]", nxl.GraphWarning),
        ("a -> b [type=undirected, dir=none]", {"a-b"}),
        ("a -> b [type=directed]", {"a>b"}),
    ],
)
def test_dot_passes_over_no_label_or_mark_in_silence(text, expected):
    assert outcome(f"digraph {{ {text} }}") == expected


def test_what_is_only_in_the_picture_is_left_out():
    assert outcome(GML.format('node [ id 4 label "box" isGroup 1 ]')) == {*"abc"}
    node = (
        '<node id="a"><data key="SUID">7</data><data key="selected">true</data></node>'
    )
    G = nxl.parse_graph(graphml(node, keys='<key id="SUID"/><key id="selected"/>'))
    assert G.nodes["a"] == {"SUID": "7"}


def test_the_flags_and_gaps_that_r_writes_in_gexf():
    head = (
        '<attributes class="node"><attribute id="0" type="boolean"/>'
        '<attribute id="1" type="double"/></attributes>'
    )
    values = '<attvalue for="0" value="TRUE"/><attvalue for="1" value="NA"/>'
    node = f'<node id="a"><attvalues>{values}</attvalues></node>'
    assert nxl.parse_graph(gexf(node, head=head)).nodes["a"] == {"0": True}


def test_a_nodes_own_value_beats_the_default():
    body = '<node id="a"><data key="cost">5</data></node><node id="b"/>'
    G = nxl.parse_graph(graphml(body, keys=key("cost", 1, "node", "int")))
    assert dict(G.nodes(data="cost")) == {"a": 5, "b": 1}


@given(randoms)
def test_a_default_goes_to_all_in_its_domain_that_have_no_value(random):
    domain = random.choice(["node", "edge", "all", None])
    tags = {v: ("node", f'id="{v}"') for v in "abc"}
    tags |= {(u, "b"): ("edge", f'source="{u}" target="b"') for u in "ac"}
    body = ""
    expected = {}
    for item, (tag, identity) in tags.items():
        data = ""
        if domain in (tag, "all", None):
            expected[item] = random.choice([7, 8, 9])
            if expected[item] != 7:
                data = f'<data key="score">{expected[item]}</data>'
        body += f"<{tag} {identity}>{data}</{tag}>"
    G = nxl.parse_graph(graphml(body, keys=key("score", 7, domain, "int")))
    found = nx.get_node_attributes(G, "score") | nx.get_edge_attributes(G, "score")
    assert found == expected


@pytest.mark.parametrize("outer", ["directed", "undirected"])
@pytest.mark.parametrize("inner", ["directed", "undirected", None])
def test_an_edge_has_the_default_of_the_nearest_graph(outer, inner):
    default = f'edgedefault="{inner}"' if inner else ""
    group = (
        f'<node id="g" yfiles.foldertype="group"><graph {default}>'
        f'<node id="a"/><node id="b"/>{AB}/></graph></node>'
    )
    body = f'{group}<node id="c"/><edge source="b" target="c"/>'
    mark = {"directed": ">", "undirected": "-"}
    expected = {f"a{mark[inner or outer]}b", f"b{mark[outer]}c"}
    assert outcome(graphml(body, outer)) == expected


@pytest.mark.parametrize(
    "declaration",
    [
        '<key id="type" for="edge"/>',
        '<key id="type" attr.name="type" attr.type="String"><default/></key>',
        '<key id="type" attr.name="type" attr.type="vector_string"/>',
    ],
)
def test_a_key_may_lack_a_name_or_a_known_type(declaration):
    body = f'{NODES}{AB}><data key="type">undirected</data></edge>{CB}/>'
    assert outcome(graphml(body, keys=declaration)) == {"a-b", "c>b"}


@pytest.mark.parametrize(
    ("name", "word", "expected"),
    [
        ("kind", "undirected", {"a-b", "c>b"}),
        ("kind", "bidirected", nxl.GraphFormatError),
        ("kind", "directed", {"a>b", "c>b"}),
        ("kind", "activation", {"a>b", "c>b"}),
        ("dir", "back", {"b>a", "c>b"}),
        ("isDirected", "false", {"a-b", "c>b"}),
    ],
)
def test_a_mark_in_the_tag_of_an_edge_counts_as_one_in_its_data(name, word, expected):
    in_tag = f'{AB} {name}="{word}"/>{CB}/>'
    head = (
        '<attributes class="edge">'
        f'<attribute id="0" title="{name}" type="string"/></attributes>'
    )
    value = f'<attvalues><attvalue for="0" value="{word}"/></attvalues>'
    assert outcome(gexf(NODES, f"{AB}>{value}</edge>{CB}/>", head)) == expected
    assert outcome(gexf(NODES, in_tag)) == expected
    assert outcome(graphml(NODES + in_tag)) == expected


def test_the_tag_of_an_edge_cannot_overrule_its_data():
    body = f'{NODES}{AB} kind="directed"><data key="kind">undirected</data></edge>'
    with pytest.raises(nxl.GraphFormatError, match="disagree"):
        nxl.parse_graph(graphml(body, keys='<key id="kind"/>'))


def labelled(ids, labels):
    """Yield the text of one arrow between two labelled nodes, in three formats."""
    pairs = list(zip(ids, labels, strict=True))
    edge = f'<edge source="{ids[0]}" target="{ids[1]}"/>'
    yield gexf("".join(f'<node id="{v}" label="{x}"/>' for v, x in pairs), edge)
    nodes = [f'<node id="{v}"><data key="label">{x}</data></node>' for v, x in pairs]
    yield graphml("".join(nodes) + edge, keys='<key id="label" for="node"/>')
    G = nx.DiGraph([ids])
    nx.set_node_attributes(G, dict(pairs), "label")
    yield json.dumps(nx.node_link_data(G, edges="edges"))


@pytest.mark.parametrize("ids", [("0.0", "1.0"), ("0", "1"), ("n0", "n1")])
def test_serial_numbers_give_way_to_labels(ids):
    *in_xml, in_json = labelled(ids, ["dose", "pulse"])
    assert [outcome(text) for text in in_xml] == [{"dose>pulse"}] * 2
    assert outcome(in_json) is nxl.GraphWarning


@pytest.mark.parametrize(
    ("ids", "labels"), [(("x", "y"), ["dose", "pulse"]), (("0", "1"), ["7", "0"])]
)
def test_the_advice_on_unused_labels_works(ids, labels):
    for text in labelled(ids, labels):
        with pytest.warns(
            nxl.GraphWarning, match="not named by their labels"
        ) as caught:
            G = nxl.parse_graph(text)
        assert list(G.edges) == [ids]
        call = re.search(r"nx\..*\}\)", str(caught[0].message))[0]
        assert list(eval(call, {"nx": nx, "G": G}).edges) == [tuple(labels)]
        assert list(nxl.parse_graph(text.replace("label", "title")).edges) == [ids]


def test_labels_that_repeat_are_warned_of():
    in_gml = GML.format("").replace('"b"', '"a"')
    for text in in_gml, *labelled(("0", "1"), ["dose", "dose"]):
        with pytest.warns(nxl.GraphWarning, match="two nodes would get one name"):
            assert "1" in nxl.parse_graph(text)


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("short", "7", 7),
        ("byte", "-7", -7),
        ("biginteger", str(10**30), 10**30),
        ("bigdecimal", "0.5", 0.5),
        ("char", "x", "x"),
        ("Double", "2", 2.0),
        ("listboolean", "[true, false]", "[true, false]"),
        ("listinteger", "[1, 2]", "[1, 2]"),
    ],
)
def test_the_types_of_gexf(kind, text, value):
    head = (
        f'<attributes class="node"><attribute id="0" title="x" type="{kind}">'
        f"<default>{text}</default></attribute></attributes>"
    )
    own = f'<attvalues><attvalue for="0" value="{text}"/></attvalues>'
    G = nxl.parse_graph(gexf(f'<node id="a">{own}</node><node id="b"/>', head=head))
    assert dict(G.nodes(data="x")) == {"a": value, "b": value}
    assert type(G.nodes["a"]["x"]) is type(value)


@pytest.mark.parametrize(
    ("options", "time", "value"),
    [
        ("", "1.5", 1.5),
        ("", "2020-01-31", "2020-01-31"),
        ('timeformat="integer"', "3", 3),
        ('timeformat="dateTime"', "2020-01-31T12:00:00", "2020-01-31T12:00:00"),
    ],
)
def test_the_times_of_gexf(options, time, value):
    nodes = f'<node id="a" start="{time}"/><node id="b"/>'
    G = nxl.parse_graph(gexf(nodes, f"{AB}/>", options=options))
    assert G.nodes["a"]["start"] == value
    assert type(G.nodes["a"]["start"]) is type(value)


def test_an_interval_of_gexf_may_be_open():
    head = (
        '<attributes class="node" mode="dynamic">'
        '<attribute id="0" title="x" type="integer"/></attributes>'
    )
    node = (
        '<node id="a"><attvalues><attvalue for="0" value="7" end="2"/></attvalues>'
        '<spells><spell start="1"/></spells></node>'
    )
    G = nxl.parse_graph(gexf(node, head=head, options='timeformat="integer"'))
    infinity = float("inf")
    assert G.nodes["a"] == {"x": [(7, -infinity, 2)], "spells": [(1, infinity)]}


@pytest.mark.parametrize(
    ("opening", "edge", "expected"),
    [
        ("directed 1", "source 1 target 2", "a>b"),
        ("directed 1 multigraph 0", "source 1 target 2", "a>b"),
        ("directed 1 multigraph 1", "source 1 target 2 key 0", "a>b"),
        ("directed 1 multigraph 1", 'source 1 target 2 weight 5 key "k"', "a>b"),
        ("directed 0", "source 1 target 2", "a-b"),
    ],
)
def test_gml_may_list_an_edge_twice(opening, edge, expected):
    text = GML.format(f"edge [ {edge} ] edge [ {edge} ]").replace("directed 1", opening)
    assert outcome(f'Creator "graph [ editor"\n{text}') == {expected, "c"}


def test_a_lone_arrowhead_at_the_source_turns_an_edge_of_gml_round():
    edge = 'edge [ source 1 target 2 graphics [ sourceArrow "standard" ] ]'
    assert outcome(GML.format(edge)) == {"b>a", "c"}


def test_an_edge_of_gml_points_where_its_arrowheads_are_drawn():
    shapes = [None, "none", "standard", "delta"]
    for source, target in product(shapes, repeat=2):
        drawn = {"sourceArrow": source, "targetArrow": target}
        look = " ".join(f'{end} "{shape}"' for end, shape in drawn.items() if shape)
        heads = tuple(shape in ("standard", "delta") for shape in (source, target))
        expected = {
            (False, False): {"a-b" if look else "a>b", "c"},
            (False, True): {"a>b", "c"},
            (True, False): {"b>a", "c"},
            (True, True): nxl.GraphFormatError,
        }
        edge = f"edge [ source 1 target 2 graphics [ {look} ] ]"
        assert outcome(GML.format(edge)) == expected[heads]


def cytoscape(key, names):
    nodes = [{"data": {"id": f"6{i}", key: name}} for i, name in enumerate(names)]
    edges = [{"data": {"id": "70", "source": 60, "target": "61", key: "x (pd) y"}}]
    return nodes, edges


def from_networkx(kind):
    G = kind([(0, 1)])
    nx.set_node_attributes(G, {0: "dose", 1: "pulse"}, "name")
    return nx.cytoscape_data(G)


def in_two_lists(nodes, edges):
    return {"elements": {"nodes": nodes, "edges": edges}}


def in_one_list(nodes, edges):
    return {"elements": nodes + edges}


@pytest.mark.parametrize(
    ("document", "expected"),
    [
        (in_two_lists(*cytoscape("name", ["dose", "pulse"])), "dose>pulse"),
        (in_one_list(*cytoscape("label", ["dose", "pulse"])), "dose>pulse"),
        (in_two_lists(*cytoscape("name", ["dose", "dose"])), "60>61"),
        (from_networkx(nx.DiGraph), "dose>pulse"),
        (from_networkx(nx.Graph), "dose-pulse"),
    ],
)
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_the_advice_for_cytoscape_gives_the_names(document, expected, tmp_path):
    path = tmp_path / "graph.cyjs"
    message = advice_for(json.dumps(document).encode(), path)
    call = re.search(r"nx\..*\)", message)[0]
    G = eval(call, {"nx": nx, "json": json, "path": path})
    assert spelt(nx.DiGraph(G)) == {expected}
