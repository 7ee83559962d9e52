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
# The magic numbers: the bytes with which each kind of file opens.
_PICTURE_START = rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|%PDF-"  # PNG, JPEG, GIF or PDF
_R_START = (
    rb"RD[XAB][23]\r?\n[XAB]\r?\n"  # "RDX3\nX\n", from save
    rb"|X\n\0\0\0[\2\3]"  # from saveRDS
    rb"|A\r?\n[23]\r?\n\d{6}\r?\n"  # "A\n3\n262914\n", from saveRDS with ascii=TRUE
)
_PICKLE_START = (
    rb"\x80[\2-\5]"  # protocols 2 to 5 open with their number
    rb"|ccopy_?reg\n|cnetworkx[\w.]+\n|cnumpy[\w.]+\n"  # older ones, with an import
    rb"|\([dl]p0\n"  # or with a dict or a list
)
_BINARY = {
    _PICTURE_START: _PICTURE,
    rb"PK\x03\x04": "a workbook or an archive. Save the sheet as CSV, or unpack it",
    rb"\xd0\xcf\x11\xe0": "a workbook. Save the sheet as CSV",
    rb"\x93NUMPY": "a numpy array. Use from_adjacency(np.load(path), convention=...)",
    _R_START: _R,
    _PICKLE_START: _PICKLE,
}
# For each kind of compression: its magic number, its module, and a maker of unpackers.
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
# Comments and entities match so that the tags in them are passed over. One that is not
# closed ends the text.
_XML_TAG = re.compile(
    r"<!--.*?(?:-->|\Z)"  # <!-- a comment -->
    r"|<!ENTITY.*?(?:[\"']\s*+>|\Z)"  # <!ENTITY name "text">
    r"|<(?:\w++:)?(\w++)",  # <graphml or <ns0:graphml, with the name as the group
    re.DOTALL,
)

# How each text format opens. Lines such as "// a comment" may come first in some.
_REMARKS = r"(?:(?:%|//)[^\n]*+\s++)*+"
_MARKUP_BELOW_A_COMMENT = (
    r"(?:(?:```|//|#)[^\n]*+\s++)++"  # lines such as "```json", and then
    r"(?:\{\s*+\"[^\"]*+\"\s*+:|<\?xml|<graphml|<gexf)"  # {"nodes": or XML
)
_JSON_RECORDS = r"\[\s*+\{\s*+\"[^\"]*+\"\s*+:"  # [{"from":
_BIF = _REMARKS + r"network\b[^\n{]*+\s*+\{"  # network asia {
# belief network "asia", and below it: node smoke {
_DSC = _REMARKS + r"belief\s++network\b[^\n]*+\s++(?:node|properties)\b[^{]*+\{"
_HUGIN = _REMARKS + r"net\s*+\{"  # net {
# "Bayesian network learned via Score-based methods", and below it "model:".
_BNLEARN_SUMMARY = (
    r"(?:Random/Generated )?Bayesian network[^\n]*+\s++(?:model:|Parameters of)"
)
_PAJEK_OR_LEDA = r"\*(?:vertices\s++\d|network\b)|LEDA\.GRAPH"  # *Vertices 5
_TEXTS = {
    r"%!PS|%PDF": _PICTURE,
    _MARKUP_BELOW_A_COMMENT: (
        "JSON or XML below a comment or a Markdown fence. Delete those lines"
    ),
    _JSON_RECORDS: (
        "JSON, with a list of records. If each is an edge, use "
        "parse_graph(pd.read_json(path, dtype=False).to_csv(index=False))"
    ),
    _BIF: "a BIF network. Load it with pgmpy's BIFReader, and pass the model",
    _DSC: f"a .dsc network, as bnlearn writes it. {_FAMILIES}",
    _HUGIN: f"a Hugin .net network. {_FAMILIES}",
    _BNLEARN_SUMMARY: (
        f"bnlearn's summary of a network. In R, save the network x with {_BNLEARN}"
    ),
    _PAJEK_OR_LEDA: (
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

            # R compresses its own files, so the advice to unpack one would be no help.
            with suppress(zlib.error, OSError, lzma.LZMAError):
                opening = unpacker().decompress(data, max_length=100)
                if _kind_of(opening) == _R:
                    advice = _R
    if advice is None:
        advice = _kind_of(data)
    if advice:
        raise GraphFormatError(f"This is {advice}.")


def _kind_of(data: bytes) -> str | None:
    for start, kind in _BINARY.items():
        if re.match(start, data):
            return kind
    return None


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
    if not re.match(r"\s*+<", text):
        return ""
    for tag in _XML_TAG.finditer(text):
        name = tag[1]
        if name:
            return name.lower()
    return ""
