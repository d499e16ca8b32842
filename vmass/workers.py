"""Other processes, for the calls that fly the 1966 program many times."""

import multiprocessing
import os
import signal
import sys
from functools import partial
from multiprocessing.pool import Pool
from types import ModuleType


def process_pool(most: int) -> Pool:
    """One process to a core. They ignore Ctrl-C, and end when the pool's `with` block is left."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    ignore_interrupts = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
    # A new process would run the caller's script again, unless that has a `__main__` guard.
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        return multiprocessing.get_context("spawn").Pool(min(cores or 1, most), ignore_interrupts)
    finally:
        sys.modules["__main__"] = script
