"""Timing, and tables."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence


def fastest(*functions: Callable[[], object], budget: float = 4.0) -> list[float]:
    """The least time of each. They take turns, so that a slow spell of the machine hits them alike."""
    best, start = [float("inf")] * len(functions), time.perf_counter()
    for _ in range(25):
        for k, function in enumerate(functions):
            before = time.perf_counter()
            function()
            best[k] = min(best[k], time.perf_counter() - before)
        if time.perf_counter() - start > budget:
            break
    return best


def python(*arguments: object) -> float:
    """Runs Python with these arguments, and returns its peak memory in MB."""
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"python {arguments} failed")
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def heading(title: str, columns: Sequence[str]) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def seconds(value: float) -> str:
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"
