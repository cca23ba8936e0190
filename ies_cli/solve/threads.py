"""The threads on which HiGHS runs.

HiGHS keeps one scheduler for each thread that calls it, and the first model fixes its number of workers. A model with
another number then fails. So ies never runs HiGHS on a thread that may also solve a model of the caller's.
"""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from typing import TypeVar

Value = TypeVar("Value")
PREFIX = "ies-solver"
_helper = threading.local()


def solver_pool(threads: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(threads, PREFIX)


def each_on(pool: Executor, work: Callable[..., Value], *arguments: Iterable) -> list[Value]:
    """As `pool.map`, but no task is still at work on its model when one of them raises."""
    futures = [pool.submit(work, *each) for each in zip(*arguments, strict=True)]
    wait(futures)
    return [future.result() for future in futures]


def in_background(work: Callable[[], Value]) -> Future[Value]:
    """For a long solve, since HiGHS can go many seconds without looking up for Ctrl-C. It may be abandoned."""
    future: Future[Value] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name=PREFIX, daemon=True).start()
    return future


def is_solver_thread() -> bool:
    return threading.current_thread().name.startswith(PREFIX)


def on_a_solver_thread(work: Callable[[], Value]) -> Value:
    if is_solver_thread():
        return work()
    # A forked process inherits the pool, but not its thread.
    if getattr(_helper, "process", None) != os.getpid():
        _helper.process, _helper.pool = os.getpid(), solver_pool(1)
    return _helper.pool.submit(work).result()
