"""Files that are not read here: what each one is, and the way in."""

import bz2
import lzma
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ...errors import GraphFormatError

_PICTURE = (
    "a picture. Save the graph itself from the tool that drew it, as DOT for example"
)
_BNLEARN = "bnlearn::write.dot('graph.dot', x)"
_R = (
    "R's own format (.rda, .RData or .rds). In R, get the object with x <- "
    "readRDS(path) or x <- get(load(path)). Save a matrix or a table of edges with "
    f"write.csv(x, 'graph.csv'), and bnlearn's bn or bn.fit with {_BNLEARN}"
)
_PICKLE = (
    "a Python pickle, which can run any code when it is loaded. If you trust it, load "
    "it with pickle.load(open(path, 'rb')). Pass a graph on as it is, and a matrix "
    "through from_adjacency"
)
_FAMILIES = (
    "Its DAG is nx.DiGraph({v: parents.replace(',', ' ').split() for v, parents in "
    r"re.findall(r'(?m)^\s*(?:potential|probability)\s*\(\s*([^\s|)]+)\s*\|?([^)]*)', "
    "open(path).read())}).reverse()"
)
_BINARY = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|%PDF-": _PICTURE,
    rb"PK\x03\x04": "a workbook or an archive. Save the sheet as CSV, or unpack it",
    rb"\xd0\xcf\x11\xe0": "a workbook. Save the sheet as CSV",
    rb"\x93NUMPY": "a numpy array. Use from_adjacency(np.load(path), convention=...)",
    rb"RD[XAB][23]\r?\n[XAB]\r?\n|X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n\d{6}\r?\n": _R,
    rb"\x80[\2-\5]|ccopy_?reg\n|cnetworkx[\w.]+\n|cnumpy[\w.]+\n|\([dl]p0\n": _PICKLE,
}
_PACKED: dict[bytes, tuple[str, Callable[[], Any]]] = {
    rb"\x1f\x8b": ("gzip", lambda: zlib.decompressobj(wbits=31)),
    rb"BZh\d1AY&SY": ("bz2", bz2.BZ2Decompressor),
    rb"\xfd7zXZ": ("lzma", lambda: lzma.LZMADecompressor(memlimit=2**27)),
}
_XML = {
    "svg": _PICTURE,
    "smile": (
        "GeNIe's XDSL. With xml.etree.ElementTree as ET, its DAG is "
        "nx.DiGraph({v.get('id'): v.findtext('parents', '').split() "
        "for v in ET.parse(path).find('nodes')}).reverse()"
    ),
}
_OTHER_XML = "XML or HTML. Save the graph as GraphML, DOT or a table"
_REMARKS = r"(?:(?:%|//)[^\n]*+\s++)*+"
_TEXTS = {
    r"%!PS|%PDF": _PICTURE,
    r"(?:(?:```|//|#)[^\n]*+\s++)++(?:\{\s*+\"[^\"]*+\"\s*+:|<\?xml|<graphml|<gexf)": (
        "JSON or XML below a comment or a Markdown fence. Delete those lines"
    ),
    r"\[\s*+\{\s*+\"[^\"]*+\"\s*+:": (
        "JSON, with a list of records. If each is an edge, use "
        "parse_graph(pd.read_json(path, dtype=False).to_csv(index=False))"
    ),
    _REMARKS + r"network\b[^\n{]*+\s*+\{": (
        "a BIF network. Load it with pgmpy's BIFReader, and pass the model"
    ),
    _REMARKS + r"belief\s++network\b[^\n]*+\s++(?:node|properties)\b[^{]*+\{": (
        f"a .dsc network, as bnlearn writes it. {_FAMILIES}"
    ),
    _REMARKS + r"net\s*+\{": f"a Hugin .net network. {_FAMILIES}",
    r"(?:Random/Generated )?Bayesian network[^\n]*+\s++(?:model:|Parameters of)": (
        f"bnlearn's summary of a network. In R, save the network x with {_BNLEARN}"
    ),
    r"\*(?:vertices\s++\d|network\b)|LEDA\.GRAPH": (
        "Pajek's or LEDA's format. Save the graph as DOT; in igraph, use "
        "write_graph(g, path, 'dot')"
    ),
    r"/knowledge|addtemporal\b": "a knowledge file. Use read_knowledge(path)",
}


def refuse_other_bytes(data: bytes) -> None:
    """Name a file that is no text. A compressed one is named by what is inside."""
    advice = None
    for pattern, (module, unpacker) in _PACKED.items():
        if re.match(pattern, data):
            advice = f"compressed. Pass {module}.open(path)"
            with suppress(zlib.error, OSError, lzma.LZMAError):
                if _kind_of(unpacker().decompress(data, 100)) == _R:
                    advice = _R
    advice = advice or _kind_of(data)
    if advice:
        raise GraphFormatError(f"This is {advice}.")


def _kind_of(data: bytes) -> str | None:
    return next(
        (kind for start, kind in _BINARY.items() if re.match(start, data)), None
    )


def refuse_other_texts(text: str) -> None:
    """Name a text format that is known, but not read."""
    opening = text[:4000].lstrip()
    root = xml_root(text)
    is_markup = (
        opening.lower().startswith(("<?xml", "<!doctype", "<html")) or root in _XML
    )
    if is_markup and root not in ("graphml", "gexf"):
        raise GraphFormatError(f"This is {_XML.get(root, _OTHER_XML)}.")
    for pattern, advice in _TEXTS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            raise GraphFormatError(f"This is {advice}.")


def xml_root(text: str) -> str:
    """Return the name of the first element, if the text opens as XML does."""
    if re.match(r"\s*+<", text):
        # Comments and entities are passed over. One that is not closed ends the text.
        pattern = r"<!--.*?(?:-->|\Z)|<!ENTITY.*?(?:[\"']\s*+>|\Z)|<(?:\w++:)?(\w++)"
        names = (match[1] for match in re.finditer(pattern, text, re.DOTALL))
        return next(filter(None, names), "").lower()
    return ""
