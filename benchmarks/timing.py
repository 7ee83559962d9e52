"""Clocks and tables for the benchmarks."""

import gc
import re
import signal
import sys
import time
from statistics import geometric_mean, median

import nx_lazyiter as nxl
from tests.graphs import DATA, chordal_file, network


class TooSlowError(Exception):
    pass


def timed(job, cap=0):
    """Return the seconds that a job takes, and its result; (cap, None) if cut off."""

    def give_up(*_):
        raise TooSlowError

    can_cap = cap and hasattr(signal, "setitimer")  # Windows runs to the end
    if can_cap:
        signal.signal(signal.SIGALRM, give_up)
        signal.setitimer(signal.ITIMER_REAL, cap)
    gc.collect()  # so that no job pays for another's garbage
    start = time.perf_counter()
    try:
        result = job()
        return time.perf_counter() - start, result
    except TooSlowError:
        return cap, None
    finally:
        if can_cap:
            signal.setitimer(signal.ITIMER_REAL, 0)


def best_time(job, rounds=1):
    return min(timed(job)[0] for _ in range(rounds))


def peak_memory():
    if sys.platform != "linux":
        return "unknown"
    import resource

    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"


def race(ours, theirs, rounds, agree=lambda a, b: a == b):
    """Run both sides in turn; return each one's best time if the answers agree."""
    times = []
    for _ in range(rounds):
        (a, mine), (b, other) = timed(ours), timed(theirs)
        assert agree(mine, other), "the two sides disagree"
        times.append((a, b))
    return tuple(map(min, zip(*times, strict=True)))


def paper_graph(n, density, seed):
    m = round(density * 100) * n * (n - 1) // 200  # rounded down, as in the paper
    return nxl.random_chordal_graph(n, m, seed=seed)


def real_networks():
    """The essential graphs of the real networks."""
    names = [path.stem for path in sorted(DATA.glob("networks/*.json"))]
    return {name: nxl.essential_graph(network(name)) for name in names}


def chordal_files(fewest, most):
    """Yield the reference chordal graphs with so many nodes, and their names."""
    for path in sorted(DATA.glob("chordal/*.gr.gz")):
        name = path.name
        if fewest <= int(re.search(r"-n(\d+)", name)[1]) <= most:
            yield name.split(".")[0], chordal_file(name)


def neighbour_sets(G):
    """The form of graph that the authors' package takes."""
    return {v: set(G[v]) for v in G}


def seconds(*times):
    t = median(times)
    return f"{t * 1000:.3g} ms" if t < 0.9995 else f"{t:.3g} s"


def ratio(x):
    return f"{x:,.0f}x" if x >= 100 else f"{x:.2g}x" if x < 1 else f"{x:.3g}x"


def mean_ratio(ratios):
    return ratio(geometric_mean(ratios))


def table(*columns):
    print()
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)
