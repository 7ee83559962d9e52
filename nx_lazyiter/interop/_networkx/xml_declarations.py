"""Rewriting the declarations of a valid XML file in the form that networkx reads.

GraphML and GEXF both allow more than networkx does. These functions change the parsed
document in place, and keep its meaning.
"""

from collections.abc import Iterator
from copy import deepcopy
from xml.etree.ElementTree import Element

GEXF = "{http://www.gexf.net/1.2draft}"  # every tag is put in this namespace first

# networkx knows these types. It is given a wider one for each other kind of number,
# and any other value stays text.
_KNOWN_TYPES = "boolean", "int", "integer", "long", "float", "double", "string"
_WIDER_TYPES = {
    "byte": "long",
    "short": "long",
    "biginteger": "long",
    "bigdecimal": "double",
}


def tag_of(element: Element) -> str:
    """Return the name of an element without its namespace."""
    return element.tag.rpartition("}")[2]


def all_below(element: Element, tag: str) -> Iterator[Element]:
    """Yield the elements with this name, at any depth and in the file's order."""
    return (inner for inner in element.iter() if tag_of(inner) == tag)


def complete_graphml_keys(root: Element) -> None:
    """Give each key a name and a known type, and its default to all that it is for."""
    keys = [element for element in root if tag_of(element) == "key"]
    for key in keys:
        key.attrib.setdefault("attr.name", key.get("id", ""))
        key.set("attr.type", _known_type(key.get("attr.type")))
        has_default = _tidy_default(key, key.attrib["attr.type"])

        # A key is for everything unless it says otherwise. networkx applies a default
        # only to one kind of element, so the nodes get a key of their own.
        if has_default and key.get("for", "all") == "all":
            key.set("for", "edge")
            for_nodes = deepcopy(key)
            for_nodes.set("for", "node")
            for_nodes.set("id", f"{key.get('id')} for nodes")
            root.append(for_nodes)


def complete_gexf_attributes(graph: Element) -> None:
    """Give each attribute a title and a known type, and tidy its values."""
    for attribute in graph.iter(GEXF + "attribute"):
        attribute.attrib.setdefault("title", attribute.get("id", ""))
        attribute.set("type", _known_type(attribute.get("type")))
        _tidy_default(attribute, attribute.attrib["type"])

    # R writes TRUE for true, and NA for a number or a flag that is missing.
    for kind in "node", "edge":
        type_of: dict[str | None, str | None] = {}
        for group in graph.iter(GEXF + "attributes"):
            if group.get("class") == kind:
                type_of |= {x.get("id"): x.get("type") for x in group}
        if not type_of:
            continue
        for owner in graph.iter(GEXF + kind):
            for values in owner.findall(GEXF + "attvalues"):
                _tidy_values(values, type_of)


def complete_gexf_times(graph: Element) -> None:
    """Declare a format that fits the times, and close the intervals that are open."""
    starts = [x.attrib["start"] for x in graph.iter() if "start" in x.attrib]
    ends = [x.attrib["end"] for x in graph.iter() if "end" in x.attrib]
    times = starts + ends
    declared = graph.get("timeformat")
    if declared in ("date", "string") or not all(map(_is_float, times)):
        graph.set("timeformat", "date")  # networkx keeps dates as text
        return

    # networkx wants both ends of a spell, and of the value of a dynamic attribute.
    dynamic: set[str | None] = set()
    for group in graph.iter(GEXF + "attributes"):
        if group.get("mode") == "dynamic":
            dynamic.update(attribute.get("id") for attribute in group)
    values = [x for x in graph.iter(GEXF + "attvalue") if x.get("for") in dynamic]
    is_open = False
    for interval in *graph.iter(GEXF + "spell"), *values:
        for end, limit in ("start", "-inf"), ("end", "inf"):
            if end not in interval.attrib:
                interval.set(end, limit)
                is_open = True
    if is_open or declared not in ("int", "integer", "long"):
        graph.set("timeformat", "double")  # which is the default of the format


def _known_type(declared: str | None) -> str:
    name = (declared or "string").lower()
    if name in _KNOWN_TYPES:
        return name
    return _WIDER_TYPES.get(name, "string")


def _tidy_default(declaration: Element, kind: str) -> bool:
    """Remove a default that is empty, and tell whether there is one."""
    default = next((x for x in declaration if tag_of(x) == "default"), None)
    if default is None:
        return False
    if kind != "string":
        default.text = (default.text or "").strip().lower()
    if not default.text:
        declaration.remove(default)
    return bool(default.text)


def _tidy_values(values: Element, type_of: dict[str | None, str | None]) -> None:
    for value in list(values):
        if type_of.get(value.get("for"), "string") == "string":
            continue
        text = value.get("value", "").strip().lower()
        value.set("value", text)
        if text in ("", "na"):
            values.remove(value)


def _is_float(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
