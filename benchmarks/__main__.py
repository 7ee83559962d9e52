"""Run the benchmarks: python -m benchmarks [--data FOLDER] [job ...]."""

import argparse
import os
import platform
import time
from importlib import import_module
from importlib.metadata import version

from . import data

# A job is a function of one of these modules, which prints its tables.
_JOBS_OF_MODULE = {
    "classes": "networks count lazycount scaling dags backend",
    "files": "files",
    "knowledge": "known",
    "targets": "single large sparse harder averages",
    "questions": "probabilities objectives batches",
    "explaining": "explain curves adjust",
    "genes": "genes options pathfinder learning",
    "cliffs": "cliffs",
    "hard_cases": "hard_cases",
    "planning": "passive limited dense published cores reach",
    "adaptive": "strategies greedy",
    "studies": "learn calibration fit weigh",
    "faults": "faults offsets pairs advice",
    "no_graph": "routes measured rivals growth",
    "support": "statuses real effects dependence",
    "shortcuts": "shortcuts paper",
    "first_tree": "first_tree",
}
MODULE_OF_JOB = {
    job: module for module, jobs in _JOBS_OF_MODULE.items() for job in jobs.split()
}


def main(arguments=None):
    choices = ", ".join(MODULE_OF_JOB)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", help=f"of {choices}; default: all but reach")
    parser.add_argument(
        "--data", help="the folder of the public data", metavar="FOLDER"
    )
    parser.add_argument(
        "--sources",
        action="store_true",
        help="say where the data are published, in what form, and which jobs need them",
    )
    options = parser.parse_args(arguments)
    if options.sources:
        data.describe()
        return
    names = options.jobs or [name for name in MODULE_OF_JOB if name != "reach"]
    unknown = [name for name in names if name not in MODULE_OF_JOB]
    if unknown:
        parser.error(f"unknown job {', '.join(unknown)}; choose from {choices}")

    # The jobs are imported only after this, because they read it as they load.
    if options.data:
        os.environ["NXL_DATA"] = options.data
    packages = [f"{name} {version(name)}" for name in ("networkx", "numpy", "scipy")]
    print("Python", platform.python_version(), *packages)
    for name in names:
        run(name)


def run(name):
    print(f"\n## {name}\n")
    reason = data.reason_to_skip(name)
    if reason:
        print(f"Skipped. {reason} The option --sources says where to get them.")
        return
    try:
        module = import_module(f"benchmarks.{MODULE_OF_JOB[name]}")
        job = getattr(module, name)
        print(job.__doc__)
        start = time.perf_counter()
        job()
    except ModuleNotFoundError as error:
        print(f'Skipped. It needs {error.name}, so run pip install -e ".[bench]".')
        return
    print(f"\nThis job took {time.perf_counter() - start:.0f} s.")


if __name__ == "__main__":
    main()
