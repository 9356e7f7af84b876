"""Processes that run the rules' jobs one after another, since starting Python with its libraries takes longer than
most.

A request and its reply are a line of JSON each. A worker ends when the process that started it does.
"""

import json
import os
import queue
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from catchage.pipeline.plan import Plan

# Years run side by side, and the last bits of a matrix product depend on the number of threads.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# glibc would hand each large array back to the system, and fault its pages in again for the next one.
# Arrow's own allocator would hold on to memory that numpy could use.
_MEMORY = {
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(128 << 20),
    "ARROW_DEFAULT_MEMORY_POOL": "system",
}
_idle: "queue.SimpleQueue[subprocess.Popen[str]]" = queue.SimpleQueue()


class JobFailed(Exception):
    pass


def _started() -> "subprocess.Popen[str]":
    command = [sys.executable, "-P", "-m", "catchage.pipeline.serving"]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=os.environ | _ONE_THREAD | _MEMORY
    )


def start(n: int) -> None:
    """Ahead of the jobs, so that the libraries are loaded when those come."""
    for _ in range(n):
        _idle.put(_started())


def run(
    job: str, plan: "Plan", inputs: Sequence[str], outputs: Sequence[str], logs: Sequence[str], threads: int
) -> None:
    """The files are named as Snakemake has them. The job gets them relative to its results folder."""
    source, receipt, log = (
        os.path.relpath(files[0], plan.way or ".") if files else "" for files in (inputs, outputs, logs)
    )
    try:
        worker = _idle.get_nowait()
    except queue.Empty:
        worker = _started()
    assert worker.stdin
    assert worker.stdout
    with suppress(OSError):
        print(
            json.dumps([job, str(plan.out), str(plan.config), source, receipt, log, threads]),
            file=worker.stdin,
            flush=True,
        )
    if not (reply := worker.stdout.readline()):
        raise JobFailed(f"The job's process was stopped (status {worker.wait()}). It may have run out of memory.")
    _idle.put(worker)
    if fault := json.loads(reply):
        raise JobFailed(fault)
