"""A worker on this machine: a Python process that takes tasks on its standard input.

multiprocessing would run the caller's script again in each worker, and leave them behind after kill -9.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from ies_cli.errors import IesError
from ies_cli.execution.tasks import perform

PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from ies_cli.execution.process import serve; serve()"
LOST = (EOFError, OSError, ValueError, pickle.UnpicklingError)


class Process:
    def __init__(self, threads: int) -> None:
        self.threads, self.closed, self.lock = threads, False, threading.Lock()
        self.child: Any = None
        self.ready = threading.Event()
        threading.Thread(target=self._start_quietly, daemon=True).start()

    def _start_quietly(self) -> None:
        """One that cannot start is never ready, and the others do its share."""
        with suppress(*LOST):
            self._start()
            self.ready.set()

    def _start(self) -> None:
        with self.lock:
            if self.closed:
                raise EOFError
            self.child = subprocess.Popen(
                [sys.executable, "-c", PROGRAM, *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | {"IES_THREADS": str(self.threads), "OPENBLAS_NUM_THREADS": "1"},
                # Ctrl-C is for the study to handle: the first keeps it away on POSIX, and the second on Windows.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        pickle.load(self.child.stdout)

    def send(self, digest: str, request: bytes) -> bytes:
        for again in (False, True):
            with suppress(*LOST):
                if again:
                    self._end()
                    self._start()
                pickle.dump((digest, request), self.child.stdin)
                self.child.stdin.flush()
                return pickle.load(self.child.stdout)
        raise IesError("a worker died twice on one point, perhaps for want of memory; try fewer --jobs")

    def _end(self) -> None:
        if self.child:
            self.child.kill()
            self.child.wait()
            for pipe in (self.child.stdin, self.child.stdout):
                with suppress(OSError):
                    pipe.close()

    def close(self) -> None:
        with self.lock:
            self.closed = True
        self._end()


def serve() -> None:
    # Whatever a library prints must not get among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # On Windows, loading numpy hangs while another thread waits on standard input (numpy issue 24290).
    tasks = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    requests: SimpleQueue[tuple[str, bytes]] = SimpleQueue()

    def listen() -> None:
        """The pipe closes with the study, however that ends, and then so does a solve in progress."""
        with suppress(*LOST):
            while True:
                requests.put(pickle.load(tasks))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    answer = b"ready"
    with suppress(OSError):
        while True:
            pickle.dump(answer, answers)
            answers.flush()
            answer = perform(*requests.get())
    os._exit(0)
