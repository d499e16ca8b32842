"""Other processes, for the commands that fly the 1966 program many times."""

import multiprocessing
import os
import signal
from functools import partial
from multiprocessing.pool import Pool


def process_pool(most: int) -> Pool:
    """One process to a core. They ignore Ctrl-C, and end when the pool's `with` block is left."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    ignore_interrupts = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
    return multiprocessing.get_context("spawn").Pool(min(cores or 1, most), ignore_interrupts)
