"""Running a function on many simulated samples, on several cores."""

import multiprocessing
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

Task = Callable[[Any, int, int], pd.DataFrame]  # (scenario, seed, replicates)


@dataclass(frozen=True)
class Plan:
    out: Path
    samples: int = 400
    replicates: int = 2000
    seed: int = 1
    cores: int = 1
    report: Callable[[int, int], None] = lambda done, of: None

    def repeat(self, task: Task, scenarios: Sequence[Hashable]) -> pd.DataFrame:
        """The task's rows for every scenario and ``sample``. The number of cores does not change them."""
        jobs = [
            (task, scenario, self.seed * 1_000_000 + sample, self.replicates)
            for scenario in scenarios
            for sample in range(self.samples)
        ]
        parts = []
        with ProcessPoolExecutor(self.cores, multiprocessing.get_context("spawn")) as pool:
            results = pool.map(_run, jobs, chunksize=4) if self.cores > 1 else map(_run, jobs)
            for done, part in enumerate(results):
                parts.append(part.assign(sample=done % self.samples))
                self.report(done + 1, len(jobs))
        return pd.concat(parts, ignore_index=True)


def _run(job: tuple[Task, Hashable, int, int]) -> pd.DataFrame:
    with threadpool_limits(1, "blas"):
        return job[0](*job[1:])
