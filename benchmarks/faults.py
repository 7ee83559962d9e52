"""Studies in which experiments go wrong."""

import warnings
from statistics import mean

import numpy as np

import nx_lazyiter as nxl
from tests.real_studies import TUNNEL, sachs_tasks, strong_pairs, tunnel
from tests.simulation import FaultyLaboratory

from .studies import dags, steps
from .timing import ratio, row, table

SEEDS = range(100, 150)


def outcomes(fault, rows, **options):
    """Yield for each study: if it ends sure and wrong, if it warns, and its length."""
    for D, seed in dags(SEEDS):
        lab, G = FaultyLaboratory(D, seed, fault), nxl.essential_graph(D)
        *_, (_, done) = steps(lab, G, rows, **options)
        with warnings.catch_warnings(record=True, action="always") as said:
            found = nxl.posterior(G, lab.data, done, **options)
        best, probability = found.best_dag()
        is_wrong = probability >= 0.95 and set(best.edges) != set(D.edges)
        words = " ".join(str(warning.message) for warning in said)
        yield is_wrong, bool(found.findings), "pass center=True" in words, len(done)


def faults():
    """The loop on the true class, with a fault in a quarter of the experiments."""
    heads = "Sure and wrong", "Of those, with a finding", "Any finding", "Robust"
    table("Fault", "Rows", *heads, "Its experiments", "Advised to centre")
    for fault in None, *FaultyLaboratory.FAULTS:
        for rows in 20, 200:
            plain, robust = ([*outcomes(fault, rows, robust=x)] for x in (False, True))
            wrong, flagged, centre, used = map(sum, zip(*plain, strict=True))
            caught = sum(x[0] and x[1] for x in plain)
            still_wrong, _, _, needed = map(sum, zip(*robust, strict=True))
            cells = wrong, caught, flagged, still_wrong, ratio(needed / used), centre
            row(fault or "none", rows, *cells)
    print(f"\nEach count is of {len(plain)} studies.")


def offsets():
    """The same loop, where each experiment's table has offsets of 0.3 spreads."""
    table("Options", "Rows", "Sure and wrong", "Any finding", "Advised to centre")
    for options in {}, {"robust": True}, {"center": True}:
        for rows in 20, 200:
            *shares, _ = map(
                mean, zip(*outcomes("offsets", rows, **options), strict=True)
            )
            row(", ".join(options) or "default", rows, *(f"{x:.0%}" for x in shares))


def pairs():
    """The light tunnel's pairs of a cause and its sensor, after one experiment."""
    table(
        "Experiment", "Options", "Pairs", "Sure and right", "Sure and wrong", "Warned"
    )
    warnings.simplefilter("always")
    for kind in [
        "failed",
        "mislabelled",
        "on the cause",
        "on the sensor",
    ]:
        for names in [], ["soft"], ["soft", "center"], ["robust"]:
            runs = []
            for G, control, rows in strong_pairs():
                cause, sensor = G
                experiment = {
                    "failed": (sensor, control[9000:]),
                    "mislabelled": (sensor, rows[cause]),
                    "on the cause": (cause, rows[cause]),
                    "on the sensor": (sensor, rows[sensor]),
                }[kind]
                options = dict.fromkeys(names, True)
                with warnings.catch_warnings(record=True) as said:
                    found = nxl.posterior(
                        G, control[:9000], [experiment], model="gaussian", **options
                    )
                p = found.edge_probabilities()[cause, sensor]
                runs.append((p >= 0.95, p <= 0.05, bool(said)))
            counts = map(sum, zip(*runs, strict=True))
            row(kind, ", ".join(names) or "default", len(runs), *counts)


def advice():
    """The true arrows that are sure on real data, with each option."""
    table("Study", "Options", "Right", "Reversed", "Findings")
    warnings.simplefilter("ignore")
    cells, (readings, lamps), sachs = sachs_tasks(), tunnel(), nxl.sachs_dag()
    for name, D, task, options in (
        ("Sachs, raw", sachs, cells["raw"], []),
        ("Sachs, logarithms", sachs, cells["logarithms"], ["center", "robust"]),
        ("Sachs, levels", sachs, cells["levels"], ["robust"]),
        ("tunnel", lamps, {"data": readings, **TUNNEL}, ["robust"]),
    ):
        for own in {}, *({option: True} for option in options):
            found = nxl.posterior(nxl.essential_graph(D), **task, **own)
            chances = np.array([found.edge_probabilities()[x] for x in D.edges])
            counts = sum(chances > 0.95), sum(chances < 0.05), len(found.findings)
            row(name, ", ".join(own) or "default", *counts)
