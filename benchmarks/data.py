"""The public data that some jobs need: where it is published, and in what form."""

import os
from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    files: list[str]  # patterns, below the folder of the data
    published: str
    form: str


SOURCES = {
    "networks": Source(
        ["networks/*.json"],
        "28 networks of the bnlearn repository, as shipped in pgmpy 0.1.26 (BIF) and "
        "1.0.0 (Gaussian) under pgmpy/utils/example_models, and the graphs lt_camera, "
        "lt_standard and wt_standard in ground_truth of the package causalchamber",
        'one file for each DAG, such as alarm.json, with {"nodes": [name, ...], '
        '"arcs": [[tail, head], ...]}',
    ),
    "genes": Source(
        ["genes/ecoli.json.gz", "genes/yeast.json.gz"],
        "RegulonDB 6.7 (Gama-Castro and others, 2011) and Balaji and others (2006), as "
        "shipped in GeneNetWeaver",
        "JSON as for the networks, compressed by gzip. Self-loops are dropped, and "
        "within a cycle only the arcs from the larger regulator are kept",
    ),
    "chordal": Source(
        ["chordal/*.gr.gz"],
        "aaai_experiments/instances in github.com/mwien/CliquePicking",
        "one graph of each kind and size, compressed by gzip, and with a name such as "
        "peo-n256-2.gr.gz for peo-n=256-2-nr=1.gr. The jobs use 256 to 4,096 nodes",
    ),
    "sachs": Source(
        ["studies/sachs.txt", "studies/sachs.discrete.txt"],
        "Sachs and others (2005), in github.com/cmu-phil/example-causal-datasets and "
        "with Marco Scutari's book on bnlearn",
        "columns separated by tabs. The first file has log(x + 10) for 11 proteins, "
        "and then 9 flags for the conditions. The second has three levels, and in the "
        "column INT the number of the target, or 0",
    ),
    "tunnel": Source(
        ["studies/tunnel.csv.gz", "studies/tunnel.edges.csv"],
        "lt_interventions_standard_v1 of the Causal Chambers (Gamella, Peters and "
        "Bühlmann, 2025)",
        "the 10,000 rows of uniform_reference and 1,000 rows of one experiment on each "
        "column, rounded to three decimals. The columns are red, green, blue, current, "
        "ir_1 to ir_3, vis_1 to vis_3, pol_1, pol_2, angle_1, angle_2, l_11 to l_32, "
        "and last target, which is a column's name or control. The second file lists "
        "the 39 true arrows under the header from,to",
    ),
    "petshop": Source(
        ["studies/petshop.csv.gz", "studies/petshop.edges.csv"],
        "the low traffic of github.com/amazon-science/petshop-root-cause-analysis "
        "(Hardt and others, 2024)",
        "as for the tunnel, with the log latencies of the 29 services that have few "
        "gaps, in complete rows and in time order. The arrows are the reversed call "
        "graph, bridged over the services that were dropped",
    ),
}

_JOBS_OF_SOURCE = {
    "networks": (
        "networks probabilities objectives batches curves pathfinder learning "
        "strategies greedy learn calibration fit weigh faults offsets routes rivals "
        "growth statuses effects dependence"
    ),
    "genes": "explain adjust genes options learning hard_cases strategies weigh growth",
    "chordal": "count known large harder averages probabilities published",
    "sachs": "advice measured real",
    "tunnel": "pairs advice measured real",
    "petshop": "real",
}


def jobs_that_need(source):
    return _JOBS_OF_SOURCE[source].split()


def reason_to_skip(job):
    """Say which data the job lacks, or return None if it can run."""
    folder = os.environ.get("NXL_DATA")
    needed = [source for source in SOURCES if job in jobs_that_need(source)]
    if needed and not folder:
        return f"It needs the data {' and '.join(needed)}, and no --data was given."
    for source in needed:
        for pattern in SOURCES[source].files:
            if not any(Path(folder).glob(pattern)):
                return f"It needs the data {source}, and {folder} has no {pattern}."
    return None


def describe():
    for name, source in SOURCES.items():
        print(f"## {name}\n")
        print(f"- Files: {', '.join(source.files)}")
        print(f"- Published: {source.published}.")
        print(f"- Form: {source.form}.")
        print(f"- Jobs: {', '.join(jobs_that_need(name))}\n")
