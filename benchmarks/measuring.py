"""Timing, peak memory and printing for all benchmarks."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numba


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best wall time of `repeats` calls, after one that loads the kernels."""
    work()
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def in_new_process(code: str, **environment: str) -> tuple[float, float]:
    """Wall seconds and peak megabytes of a fresh interpreter that runs `code`. Linux only."""
    # getrusage would report this process's peak too, which a child inherits.
    peak = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    started = time.perf_counter()
    finished = subprocess.run(
        [sys.executable, "-c", f"import atexit; atexit.register(lambda: {peak})\n{code}"],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=True,
    )
    return time.perf_counter() - started, int(finished.stdout.split()[-1]) / 1024


@contextmanager
def one_thread() -> Iterator[None]:
    """Run on a single core."""
    before = numba.get_num_threads()
    numba.set_num_threads(1)
    try:
        yield
    finally:
        numba.set_num_threads(before)


def report(what: str, figure: str) -> None:
    """Print one row of a Markdown table."""
    print(f"| {what} | {figure} |", flush=True)
