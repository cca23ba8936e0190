"""Tasks for the tests of the workers, which have to be able to import them."""

import os
import signal
import time
from pathlib import Path


def meet(folder, name, others):
    """Ends only when so many tasks have begun, which proves that they run side by side."""
    Path(folder, str(name)).touch()
    deadline = time.monotonic() + 60
    while len(list(Path(folder).iterdir())) < others and time.monotonic() < deadline:
        time.sleep(0.01)
    return os.getpid()


def die(marker=None):
    """Once, if there is a marker to remember it by."""
    if marker is None or not Path(marker).exists():
        if marker:
            Path(marker).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return "survived"


def count_up(counted):
    counted.append(None)
    return len(counted)


def standard_input_is_idle():
    return os.path.samestat(os.fstat(0), Path(os.devnull).stat())
