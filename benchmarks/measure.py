"""Timing, and tables."""

import statistics
import subprocess
import sys
import time
import timeit
from collections.abc import Callable, Sequence

_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def medians(*functions: Callable[[], object], budget: float = 4.0) -> list[float]:
    """The median time of each. They take turns, so that a slow spell of the machine hits them alike."""
    rounds, start = [], time.perf_counter()
    for _ in range(25):
        rounds.append([timeit.timeit(function, "gc.enable()", number=1) for function in functions])
        if time.perf_counter() - start > budget:
            break
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def python(*arguments: object) -> None:
    subprocess.run([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, check=True)


def memory(*arguments: object) -> float:
    """Python's peak in MB with these arguments. A child inherits its parent's, so a small one starts it."""
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, *map(str, arguments)]
    return int(subprocess.check_output(command)) / (1e6 if sys.platform == "darwin" else 1e3)


def heading(title: str, columns: Sequence[str]) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def seconds(value: float) -> str:
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"
