"""Running independent work on all cores."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import numba

Task = TypeVar("Task")
Result = TypeVar("Result")


def ordered_map(work: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
    """Results of `work` in the order of `tasks`, so sums of them do not depend on the threads.

    Kernels release the interpreter lock, and numba's own thread setting is obeyed. Only a few
    tasks are under way at once, which bounds both memory and the wait after an interrupt.
    """
    threads = min(numba.get_num_threads(), len(tasks))
    if threads <= 1:
        yield from map(work, tasks)
        return
    pending: deque[Future[Result]] = deque()
    # numba keeps its setting for each thread, so work that is nested inside stays on one core.
    pool = ThreadPoolExecutor(threads, initializer=numba.set_num_threads, initargs=(1,))
    try:
        for task in tasks:
            pending.append(pool.submit(work, task))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def using_threads(count: int | None) -> Iterator[None]:
    """Work on at most `count` threads, or on as many as before."""
    before = numba.get_num_threads()
    numba.set_num_threads(min(count or before, numba.config.NUMBA_NUM_THREADS))
    try:
        yield
    finally:
        numba.set_num_threads(before)
