"""Tasks on a Dask cluster. Each carries all that it needs, so workers share no disk."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numba

from lifecycle.errors import InputError

Task = TypeVar("Task")
Result = TypeVar("Result")

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60


def _on_one_core(work: Callable[[Task], Result], task: Task) -> Result:
    # Dask runs a task on each of a worker's threads already.
    numba.set_num_threads(1)
    return work(task)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs the cluster extra. Install it with: pip install '.[cluster]'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no scheduler answers at {address} ({error}). Check the address."
        ) from None
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
    except TimeoutError:
        client.close()
        raise InputError(
            f"the scheduler at {address} has no workers. Start some with `dask worker`."
        ) from None
    return client


def on_cluster(
    work: Callable[[Task], Result],
    tasks: Sequence[Task],
    address: str,
    if_lost: Callable[[Task, Exception], Result] | None,
) -> Iterator[tuple[int, Result]]:
    """See `completed`. The scheduler gives a lost worker's tasks to the others."""
    with _connect(address) as client:
        from distributed import KilledWorker, as_completed

        futures = {
            client.submit(_on_one_core, work, task, pure=False): n for n, task in enumerate(tasks)
        }
        for future in as_completed(list(futures), loop=client.loop):
            number = futures.pop(future)
            try:
                result = future.result()
            except KilledWorker as error:
                if if_lost is None:
                    raise
                result = if_lost(tasks[number], error)
            future.release()
            yield number, result
