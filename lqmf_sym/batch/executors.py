"""Local processes and a Dask cluster, both as a `concurrent.futures.Executor`."""

import logging
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from ..errors import ModelError

CONNECT_SECONDS = 5
WORKER_SECONDS = 30


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends the workers
    logging.getLogger("lqmf_sym").disabled = True


@contextmanager
def local(jobs: int) -> Iterator[tuple[Executor, int]]:
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker)
    try:
        yield pool, jobs
    except BaseException:
        for process in list(pool._processes.values()):  # the executor has no public way before Python 3.14
            process.terminate()
        raise
    finally:
        pool.shutdown()


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise ModelError("a scheduler needs Dask: install lqmf-sym with its extra `dask`") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ModelError(f"the Dask scheduler at {address} cannot be reached: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise ModelError(f"the Dask scheduler at {address} has no workers") from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())


def in_order(
    executor: Executor, workers: int, function: Callable[..., Any], tasks: Iterable[Any]
) -> Iterator[Any]:
    """Like `executor.map`, with a bounded number of tasks under way, so that memory does not grow."""
    running: deque[Future[Any]] = deque()
    for task in tasks:
        running.append(executor.submit(function, task))
        if len(running) >= 4 * workers:
            yield running.popleft().result()
    while running:
        yield running.popleft().result()
