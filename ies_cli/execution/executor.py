"""The one way in which studies spread their work.

A study is ordinary code that runs in threads, one for each worker. Within such a thread, `call` runs on its worker.
What a thread does never depends on which worker it got, so a command gives the same answer each time.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, Protocol, TypeVar

from ies_cli.errors import check_option
from ies_cli.execution.checkpoint import Checkpoint
from ies_cli.execution.cluster import Cluster, ClusterWorker
from ies_cli.execution.process import Process
from ies_cli.execution.tasks import run_here, run_through

Item = TypeVar("Item")
Value = TypeVar("Value")
MAX_JOBS = 1024


class Worker(Protocol):
    ready: threading.Event

    def send(self, digest: str, request: bytes) -> bytes: ...

    def close(self) -> None: ...


def usable_cores() -> int:
    if threads := _from_environment("IES_THREADS"):
        return threads
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _from_environment(name: str) -> int | None:
    if not (text := os.environ.get(name)):
        return None
    check_option(name, text, text.isdecimal() and 1 <= int(text) <= MAX_JOBS, f"from 1 to {MAX_JOBS}")
    return int(text)


class Executor:
    def __init__(
        self,
        jobs: int | None = None,
        scheduler: str | None = None,
        checkpoint: Checkpoint | None = None,
        notify: Callable[[str], None] = lambda text: None,
    ) -> None:
        check_option("--jobs", jobs, jobs is None or 1 <= jobs <= MAX_JOBS, f"from 1 to {MAX_JOBS}")
        self.checkpoint, self.chosen = checkpoint, jobs or _from_environment("IES_JOBS")
        self.cluster = Cluster(scheduler, notify) if scheduler else None
        # None stands for this process.
        self.workers: list[Worker | None] = [None]
        self.jobs = self.chosen or usable_cores()
        if self.cluster:
            addresses = self.cluster.addresses()
            self.jobs = jobs or len(addresses)
            self.workers = [ClusterWorker(self.cluster, addresses[job % len(addresses)]) for job in range(self.jobs)]
        self.thread = threading.local()
        self.stopped = threading.Event()

    def close(self) -> None:
        self._dismiss()
        if self.cluster:
            self.cluster.close()

    def _dismiss(self) -> None:
        for worker in filter(None, self.workers):
            worker.close()
        self.workers = self.workers if self.cluster else [None]

    @property
    def _worker(self) -> Worker | None:
        return getattr(self.thread, "worker", self.workers[0])

    @property
    def in_process(self) -> bool:
        return self._worker is None

    def call(self, function: Callable[..., Value], *arguments: Any) -> Value:
        if self.stopped.is_set():
            raise KeyboardInterrupt
        if (worker := self._worker) is None:
            return run_here(function, arguments)
        return run_through(worker.send, function, arguments)

    def stored(self, key: Any, work: Callable[[], Value], finished: Callable[[Value], bool] = lambda _: True) -> Value:
        """What `work` gave for this key in an earlier run, or else what it gives now. It must be plain data."""
        if self.checkpoint and (known := self.checkpoint.read(key)) is not None:
            return known
        value = work()
        if self.checkpoint and finished(value):
            self.checkpoint.write(key, value)
        return value

    def deal(self, items: Sequence[Item], each_has: int = 1) -> list[Sequence[Item]]:
        """Neighbours together, in as many runs as there are workers.

        There is only one within `map`, or where the parts that each item has would fill more workers than the items.
        """
        alone = hasattr(self.thread, "worker") or len(items) < min(self.jobs, each_has)
        runs = min(len(items), 1 if alone else self.jobs)
        return [items[len(items) * n // runs : len(items) * (n + 1) // runs] for n in range(runs)]

    def map(self, work: Callable[[Item], Value], items: Sequence[Item]) -> list[Value]:
        """The first item stays with the caller's worker, and each other goes to the next that is free.

        The first failure, or Ctrl-C, ends them all.
        """
        if hasattr(self.thread, "worker") or min(len(items), self.jobs) < 2:
            return list(map(work, items))
        self._hire(min(len(items), self.jobs))
        waiting, results = deque(enumerate(items)), dict[int, Value]()
        errors: list[BaseException] = []
        drained = threading.Event()

        def drive(worker: Worker | None, taken: tuple[int, Item] | None = None) -> None:
            self.thread.worker = worker
            try:
                while worker and not (worker.ready.is_set() or drained.wait(0.02)):
                    pass
                while not self.stopped.is_set() and (taken := taken or _next(waiting)):
                    results[taken[0]], taken = work(taken[1]), None
            except BaseException as error:
                errors.append(error)
                self._stop()
            finally:
                drained.set()
                del self.thread.worker

        others = [threading.Thread(target=drive, args=(each,), daemon=True) for each in self.workers[1 : len(items)]]
        first = waiting.popleft()
        try:
            for thread in others:
                thread.start()
            drive(self.workers[0], first)
            for thread in others:
                # On Windows, Ctrl-C cannot end a wait that has no timeout.
                while thread.is_alive():
                    thread.join(0.1)
        except KeyboardInterrupt as error:
            errors.append(error)
            self._stop()
            drained.set()
            for thread in filter(threading.Thread.is_alive, others):
                thread.join()
        if errors:
            self.stopped.clear()
            raise errors[0]
        return [results[position] for position in range(len(items))]

    def _stop(self) -> None:
        self.stopped.set()
        self._dismiss()

    def _hire(self, count: int) -> None:
        if len(self.workers) >= count:
            return
        if not self.chosen:
            import psutil

            # A worker comes to about twice the size that this process has once the model is built.
            count = min(count, 1 + psutil.virtual_memory().available // (2 * psutil.Process().memory_info().rss))
        self.workers += [Process(max(1, usable_cores() // count)) for _ in range(count - len(self.workers))]


def _next(waiting: deque[Item]) -> Item | None:
    with suppress(IndexError):
        return waiting.popleft()
    return None
