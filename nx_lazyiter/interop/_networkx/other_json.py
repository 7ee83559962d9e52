"""Advice for a JSON file that holds a graph, but not in node-link form."""

from typing import Any

from ...errors import GraphFormatError

_LOAD = "json.load(open(path, encoding='utf-8'))"
# Each form is recognised by a key at its top level.
_FORMS = {
    "adjacency": f"networkx's adjacency form. Use nx.adjacency_graph({_LOAD})",
    "children": f"networkx's tree form. Use nx.tree_graph({_LOAD})",
    "edgesSet": "Tetrad's form. In Tetrad, save the graph as text",
}


def refusal(document: dict[str, Any]) -> GraphFormatError:
    """Return an error that says how to read the document, if its form is known."""
    form = _form_of(document)
    if form is not None:
        return GraphFormatError(f"This is JSON, with {form}.")
    return GraphFormatError(
        'This is JSON, but not in node-link form, which has a list of "nodes" and '
        'one of "links" or "edges", whose "source" and "target" are ids. Load it '
        "with json.load, and pass its edges to from_edges(directed, undirected)."
    )


def _form_of(document: dict[str, Any]) -> str | None:
    if document and all(map(_is_list_of_names, document.values())):
        return (
            "lists of names. If it maps each node to its children, use "
            f"nx.DiGraph({_LOAD}); if to its parents, add .reverse()"
        )
    if "elements" in document:
        return f"Cytoscape's form. {_advice_for_cytoscape(document)}"
    for key, form in _FORMS.items():
        if key in document:
            return form
    return None


def _is_list_of_names(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(v, str) for v in value)


def _advice_for_cytoscape(document: dict[str, Any]) -> str:
    """Write a call that gives the graph, with the names that Cytoscape shows."""
    elements = document["elements"]
    if isinstance(elements, dict):
        each_node = f"for v in {_LOAD}['elements']['nodes']"
        each_edge = f"for e in {_LOAD}['elements'].get('edges', [])"
        nodes = _data_of(elements.get("nodes"))
        edges = _data_of(elements.get("edges"))
    else:  # Cytoscape.js also allows one list, in which an edge is what has a target
        records = _data_of(elements)
        each_node = f"for v in {_LOAD}['elements'] if 'target' not in v['data']"
        each_edge = f"for e in {_LOAD}['elements'] if 'target' in e['data']"
        nodes = [record for record in records if "target" not in record]
        edges = [record for record in records if "target" in record]

    is_undirected = document.get("directed") is False
    kind = "nx.Graph" if is_undirected else "nx.DiGraph"
    # The same id may be a number in an edge and text in a node.
    pair = "(str(e['data']['source']), str(e['data']['target']))"
    call = f"{kind}([{pair} {each_edge}])"

    # Edges refer to a node by its "id" or, in a file from networkx, by its "value".
    ends = {repr(edge.get(end)) for edge in edges for end in ("source", "target")}
    values = {repr(node.get("value")) for node in nodes}
    is_from_networkx = "multigraph" in document and ends <= values
    identifier = "value" if is_from_networkx else "id"
    name = _key_of_names(nodes)
    if name is not None:
        names = f"{{str(v['data'][{identifier!r}]): v['data'][{name!r}] {each_node}}}"
        call = f"nx.relabel_nodes({call}, {names})"

    advice = f"Use {call}, which makes each edge "
    advice += "undirected" if is_undirected else "an arrow"
    if name is None:
        advice += " and calls each node by its id, since not all have their own name"
    return f"{advice}, and add any node that has no edge"


def _data_of(elements: Any) -> list[dict[str, Any]]:
    """Return the record of each of Cytoscape's nodes or edges."""
    if not isinstance(elements, list):
        return []
    records = [x.get("data") for x in elements if isinstance(x, dict)]
    return [record for record in records if isinstance(record, dict)]


def _key_of_names(nodes: list[dict[str, Any]]) -> str | None:
    """Return the key under which every node has a name of its own, if there is one."""
    for key in "name", "shared_name", "label":
        names = {str(node[key]) for node in nodes if node.get(key) not in (None, "")}
        if nodes and len(names) == len(nodes):
            return key
    return None
