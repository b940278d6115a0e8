"""Many independent jobs, on local processes or a Dask cluster. A job that crashes costs only itself."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from cranktrain.errors import CranktrainError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Crash:
    reason: str = "The process that ran it crashed. Run this design by itself, or with the other solver."


@dataclass(frozen=True)
class Workers:
    jobs: int | None = None
    """Local processes; by default one for each core."""
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise CranktrainError(f"jobs is {self.jobs}, but must be 1 or more.")

    def run(self, work: Callable[[_Item], _Result], items: Sequence[_Item]) -> Iterator[tuple[int, _Result | Crash]]:
        """Each item's index and result, as they finish."""
        if not items:
            return iter(())
        return _on_cluster(work, items, self.scheduler) if self.scheduler else _on_processes(work, items, self.jobs)

    def map(self, work: Callable[[_Item], _Result], items: Sequence[_Item], per_job: int) -> list[_Result]:
        """All results in order, for work that runs no solver. A short list is not worth starting processes."""
        jobs = [items[start : start + per_job] for start in range(0, len(items), per_job)]
        if not self.scheduler and (len(jobs) < 4 or self.jobs == 1):
            return list(map(work, items))
        results: list[_Result] = []
        for _, result in sorted(self.run(partial(_each, work), jobs), key=lambda pair: pair[0]):
            if isinstance(result, Crash):
                raise CranktrainError("A worker process crashed. Try again with fewer jobs, which need less memory.")
            results += result
        return results


def _each(work: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    return list(map(work, items))


def _indexed(work: Callable[[Any], Any], index: int, item: Any) -> tuple[int, Any]:
    return index, work(item)


def _on_processes(work: Callable[[Any], Any], items: Sequence[Any], jobs: int | None) -> Iterator[tuple[int, Any]]:
    import joblib

    count = min(jobs or joblib.cpu_count(), len(items))
    pending = dict(enumerate(items))
    suspects = 0
    while pending:
        # After a crash, the jobs that may have been running go one at a time, to find which it was.
        batch = list(pending)[: 1 if suspects or count == 1 else None]
        # With one job joblib would stay in this process, which a crash would end.
        pool = joblib.Parallel(max(count, 2), return_as="generator_unordered", batch_size=1)
        suspects = max(suspects - 1, 0)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="joblib")  # About jobs that an interruption cancels.
                for index, result in pool(joblib.delayed(_indexed)(work, index, pending[index]) for index in batch):
                    del pending[index]
                    yield index, result
        except BrokenExecutor:
            if len(batch) == 1:
                del pending[batch[0]]
                yield batch[0], Crash()
            else:
                suspects = 2 * count


def _on_cluster(work: Callable[[Any], Any], items: Sequence[Any], address: str) -> Iterator[tuple[int, Any]]:
    try:
        import distributed
    except ImportError:
        raise CranktrainError(
            'A scheduler needs Dask. In Cranktrain\'s folder, run: pip install ".[cluster]"'
        ) from None
    try:
        client = distributed.Client(address, timeout="10s", set_as_default=False)
    except (OSError, ValueError) as error:
        raise CranktrainError(f"No Dask scheduler answers at {address} ({error}). Check the address.") from None

    def submit(index: int) -> Any:
        return client.submit(_indexed, work, index, items[index], pure=False)

    with client:
        futures = {submit(index): index for index in range(len(items))}
        finished, retried = distributed.as_completed(futures, loop=client.loop), set()
        for future in finished:
            index = futures.pop(future)
            try:
                yield future.result()
            except distributed.KilledWorker:
                if index in retried:
                    yield index, Crash()
                else:  # It may only have shared its worker with the job that crashed.
                    retried.add(index)
                    futures[again := submit(index)] = index
                    finished.add(again)
            except distributed.client.FutureCancelledError:
                raise CranktrainError(f"The Dask scheduler at {address} went away. Restart it and run again.") from None
