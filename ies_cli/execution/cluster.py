"""Workers behind a Dask scheduler."""

import os
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any
from uuid import uuid4

from ies_cli.errors import Fault, IesError, InputError
from ies_cli.execution.tasks import perform

CONNECT_SECONDS = 10


class Cluster:
    def __init__(self, address: str, notify: Callable[[str], None]) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(Fault("needs Dask; install ies with its extra, cluster", (), "--scheduler")) from None
        place = {"scheduler_file": address} if os.path.isfile(address) else {"address": address}  # noqa: PTH113
        try:
            self.client = Client(**place, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, KeyError) as error:
            reason = "no scheduler answers there" if isinstance(error, OSError) else "is no address or scheduler file"
            raise InputError(
                Fault(f"{address}: {reason}; it is written as tcp://host:8786", (), "--scheduler")
            ) from None
        # A model is large for a task's argument, but is sent once, to one worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        self.notify = notify

    def addresses(self) -> list[str]:
        """A worker's address for each of its threads."""
        if not self.client.nthreads():
            self.notify("waiting for the scheduler's first worker")
            self.client.wait_for_workers(1)
        threads = sorted(self.client.nthreads().items())
        return [address for turn in range(max(n for _, n in threads)) for address, n in threads if turn < n]

    def close(self) -> None:
        self.client.close(timeout=CONNECT_SECONDS)


class ClusterWorker:
    """Its tasks go to the worker that did the last one, and so holds its solver, for as long as that worker lives."""

    def __init__(self, cluster: Cluster, address: str) -> None:
        self.client, self.address = cluster.client, address
        self.future: Any = None
        self.ready = threading.Event()
        self.ready.set()

    def send(self, digest: str, request: bytes) -> bytes:
        from distributed import KilledWorker

        try:
            self.future = self.client.submit(
                _perform, digest, request, key=f"ies-{uuid4().hex}", workers=[self.address], allow_other_workers=True
            )
            self.address, answer = self.future.result()
        except KilledWorker:
            raise IesError("one point killed several workers in turn, perhaps for want of memory") from None
        except ImportError as error:
            raise InputError(Fault(f"the workers need ies installed too ({error})", (), "--scheduler")) from None
        except (OSError, CancelledError, RuntimeError) as error:
            raise IesError(f"the scheduler gave up on a point, or was lost ({error})") from None
        return answer

    def close(self) -> None:
        if self.future is not None and self.client.status == "running":
            self.future.cancel()


def _perform(digest: str, request: bytes) -> tuple[str, bytes]:
    from distributed import get_worker

    # Dask gives each task one core.
    os.environ.setdefault("IES_THREADS", "1")
    return get_worker().address, perform(digest, request)
