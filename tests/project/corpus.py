"""Seeded texts of graphs, and what each release read from them.

To add a release, name its commit below and run ``python -m tests.project.corpus``. The
texts that are stored stay as they are, whatever becomes of their generator.
"""

import gzip
import json
import subprocess
import sys
import tarfile
from io import BytesIO, StringIO
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import networkx as nx

import nx_lazyiter as nxl
from tests.interop.test_edge_tables import ENDS, Table

STORE = Path(__file__).parent / "released" / "texts.json.gz"
RELEASES = {
    "0.1.0": "f271437",
    "0.2.0": "adf2c6d",
    "0.3.0": "3456770",
    "0.4.0": "c393f77",
}

# It runs beside the code of one release, and so imports nothing from the tests.
READ_ALL = """
import json, sys, warnings
import nx_lazyiter as nxl
warnings.simplefilter("ignore")
def read(case):
    try:
        G = getattr(nxl, case["reader"])(case["text"], **case["options"])
    except Exception:
        return None
    return [sorted(map(str, G)), sorted([str(u), str(v)] for u, v in G.edges)]
json.dump([read(case) for case in json.load(sys.stdin)], sys.stdout)
"""


def reading(G):
    return [sorted(map(str, G)), sorted([str(u), str(v)] for u, v in G.edges)]


def case(text, G, reader="parse_graph", **options):
    return {"reader": reader, "text": text, "options": options, "meant": reading(G)}


def tables(random):
    for _ in range(1500):
        table = Table(random)
        yield case(table.text(), nx.DiGraph(list(table.arcs)))
    further = "", "weight", "required_edge", "type", "edge kind", "note,checked_by"
    for tail, head in ENDS:
        for more in further:
            for separator in ",;\t":
                titles = ",".join(filter(None, [tail, head, more]))
                yield case(titles.replace(",", separator) + "\n", nx.DiGraph())


def written(random):
    """Yield random classes as the package, networkx and numpy write them."""
    D = nx.gnp_random_graph(random.randint(2, 6), 0.5, seed=random, directed=True)
    D.remove_edges_from([(u, v) for u, v in D.edges if u > v])
    names = random.choice(["abcdef", "123456", ["X1", "X2", "Raf", "ä", "NA", "007"]])
    G = nx.relabel_nodes(nxl.essential_graph(D), dict(enumerate(names)))
    for write, reader in [
        (nxl.write_tetrad, "parse_tetrad"),
        (nxl.write_dagitty, "parse_dagitty"),
        (nxl.write_dot, "parse_graph"),
    ]:
        write(G, file := StringIO())
        for name in sorted({reader, "parse_graph"}):
            yield case(file.getvalue(), G, name)
    frame = nx.to_pandas_adjacency(G, dtype=int)
    for separator in ", \t":
        text = frame.to_csv(sep=separator, index=random.random() < 0.5)
        yield case(text, G, convention="networkx")
    if G.edges:
        H = nx.DiGraph(list(G.edges))
        for lines in nx.generate_edgelist(G), nx.generate_edgelist(G, data=False):
            text = "\n".join(lines)
            yield case(text, H)
            yield case(f"{len(G)}\n{text}", H)
    yield case("\n".join(nx.generate_adjlist(G)), G)


def read_by(commit, cases):
    archive = subprocess.check_output(["git", "archive", commit, "nx_lazyiter"])
    with TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as tar:
        tar.extractall(folder)
        command, text = [sys.executable, "-c", READ_ALL], json.dumps(cases)
        return json.loads(
            subprocess.check_output(command, input=text, cwd=folder, text=True)
        )


def stored():
    return json.loads(gzip.decompress(STORE.read_bytes()))


if __name__ == "__main__":
    random = Random(0)
    if STORE.exists():
        cases = stored()
    else:
        cases = [*tables(random), *(x for _ in range(60) for x in written(random))]
    for version, commit in RELEASES.items():
        for each, found in zip(cases, read_by(commit, cases), strict=True):
            each.setdefault("read", {})[version] = found
    STORE.write_bytes(gzip.compress(json.dumps(cases).encode(), mtime=0))
