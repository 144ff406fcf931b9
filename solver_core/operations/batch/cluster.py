"""Running tasks on a Dask cluster, whose workers have this package installed."""

import time
from collections.abc import Generator, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

from solver_core.errors import InputError, MoqpError
from solver_core.operations.batch.work import Outcome, Task, failure, lost_worker, perform

CONNECT_SECONDS = 10.0
IDLE_SECONDS = 120.0
"""How long a cluster may have no worker before the batch gives up."""
_LOOK_SECONDS = 1.0
_QUEUED_PER_THREAD = 2


def run_on_cluster(
    tasks: Iterator[Task], address: str
) -> Generator[tuple[str, Outcome], None, None]:
    """The name and outcome of each task, as they finish. Dask redoes a lost worker's tasks."""
    with _connect(address) as client:
        try:
            yield from _outcomes(client, tasks, address)
        except (OSError, CancelledError):
            raise _lost(address, "no longer answers") from None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask, which the extra 'cluster' brings: in the project's folder, "
            "run pip install '.[cluster]'"
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InputError(f"no Dask scheduler answers at '{address}' ({error})") from None


def _outcomes(client: Any, tasks: Iterator[Task], address: str) -> Iterator[tuple[str, Outcome]]:
    from distributed import wait

    running: dict[Any, str] = {}
    staffed = time.monotonic()
    while True:
        if client.status != "running":
            raise _lost(address, "no longer answers")
        threads = sum(client.nthreads().values())
        if threads:
            staffed = time.monotonic()
        elif time.monotonic() - staffed > IDLE_SECONDS:
            raise _lost(address, f"has had no worker for {IDLE_SECONDS:g} s")
        room = max(_QUEUED_PER_THREAD * max(threads, 1) - len(running), 0)
        for task in islice(tasks, room):
            running[client.submit(perform, task, pure=False)] = task.name
        if not running:
            return
        try:
            finished = wait(list(running), _LOOK_SECONDS, return_when="FIRST_COMPLETED").done
        except TimeoutError:
            continue
        for future in finished:
            if outcome := _result(future):
                yield running.pop(future), outcome


def _result(future: Any) -> Outcome | None:
    """None if the worker died with the finished result, which is then computed again."""
    from distributed import KilledWorker

    try:
        return future.result(timeout=CONNECT_SECONDS)
    except TimeoutError:
        return None
    except KilledWorker:
        return lost_worker()
    except (OSError, CancelledError):
        raise
    except Exception as error:
        return failure(error)


def _lost(address: str, what: str) -> MoqpError:
    return MoqpError(f"the scheduler at {address} {what}; run the batch again to go on")
