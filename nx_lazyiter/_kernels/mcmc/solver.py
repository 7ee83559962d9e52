"""Calling scipy's `milp` so that a deadline or Ctrl-C can stop it.

Its solver, HiGHS, ignores signals, and on a large problem it can overrun its own time
limit by far. So only a short first attempt runs in this process. A longer search runs
in a child process, which executes this file and can be killed.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from typing import Any

_MOST_BRANCHES = 20_000  # a limit that, unlike time, gives the same answer everywhere
_FIRST_SECONDS = 0.3  # about as long as it takes to start a process
_MOST_ENTRIES = 20_000  # of the constraints, for which HiGHS keeps to that time
_GRACE_SECONDS = 0.3  # for the child to hand over its result
_LONGEST_WAIT = 10**6  # seconds, beyond which some systems refuse a timeout


def attempts(problem: dict[str, Any], seconds: float) -> list[Any]:
    """Return what `milp` gave for these arguments in the time, if anything."""
    deadline = time.time() + seconds
    problem = problem | {"options": {"mip_rel_gap": 0, "node_limit": _MOST_BRANCHES}}
    results = []
    entries = sum(constraint.A.size for constraint in problem["constraints"])
    if seconds > 0 and entries <= _MOST_ENTRIES:
        first_deadline = min(deadline, time.time() + _FIRST_SECONDS)
        first = _solve(problem, first_deadline)
        results.append(first)
        if first.success:
            return results
    if time.time() < deadline:
        try:
            results.append(_solve_in_child(problem, deadline))
        except subprocess.TimeoutExpired:
            pass
        except (OSError, subprocess.CalledProcessError):  # as in a browser's Python
            results.append(_solve(problem, deadline))
    return results


def _solve(problem: dict[str, Any], deadline: float) -> Any:
    from scipy.optimize import milp  # slow to import, so only on demand

    seconds_left = max(deadline - time.time(), 0)
    options = problem["options"] | {"time_limit": seconds_left}
    arguments = problem | {"options": options}
    return milp(**arguments)


def _solve_in_child(problem: dict[str, Any], deadline: float) -> Any:
    """Wait for the child. On any exception here, `subprocess.run` kills it."""
    if not sys.executable or getattr(sys, "frozen", False):
        raise OSError("There is no interpreter to start.")
    wait = deadline - time.time() + _GRACE_SECONDS

    # The child finds its modules where this process does. The option -P keeps this
    # file's folder off its path, so that no module here can hide one that it needs.
    search_path = os.pathsep.join(map(str, sys.path))
    child = subprocess.run(
        [sys.executable, "-P", __file__, str(os.getpid())],
        input=pickle.dumps((problem, deadline)),
        env=os.environ | {"PYTHONPATH": search_path},
        capture_output=True,
        timeout=wait if wait < _LONGEST_WAIT else None,
        check=True,
    )
    return pickle.loads(child.stdout)


def _end_with(parent: int) -> None:
    """End this process if it becomes an orphan, as it does if its parent is killed."""
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)


def _run_as_child() -> None:
    """Read a problem from the standard input, and write back what `milp` gives."""
    if os.name == "posix":  # elsewhere an orphan keeps its parent's number
        parent = int(sys.argv[1])
        threading.Thread(target=_end_with, args=[parent], daemon=True).start()

    # HiGHS sometimes prints, which must not get into the answer. So the answer goes to
    # a copy of the standard output (1), which itself is sent to the standard error (2).
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)
        problem, deadline = pickle.load(sys.stdin.buffer)
        pickle.dump(_solve(problem, deadline), answer)


if __name__ == "__main__":
    _run_as_child()
