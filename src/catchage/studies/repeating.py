"""Running a function on many simulated samples, on several cores."""

import multiprocessing
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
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
    data: Path | None = None  # files in place of the simulator

    def repeat(self, task: Task, scenarios: Sequence[Hashable]) -> pd.DataFrame:
        """The task's rows for every scenario and ``sample``. The number of cores does not change them."""
        jobs = [
            (task, scenario, self.seed * 1_000_000 + sample, self.replicates)
            for scenario in scenarios
            for sample in range(self.samples)
        ]
        parts = self.each(_sample, jobs)
        return pd.concat([part.assign(sample=at % self.samples) for at, part in enumerate(parts)], ignore_index=True)

    def each(self, task: Callable[[Any], pd.DataFrame], jobs: Sequence[Any]) -> list[pd.DataFrame]:
        parts, run = [], partial(_on_one_thread, task)
        with ProcessPoolExecutor(self.cores, multiprocessing.get_context("spawn")) as pool:
            for part in (
                pool.map(run, jobs, chunksize=1 + min(3, len(jobs) // 100)) if self.cores > 1 else map(run, jobs)
            ):
                parts.append(part)
                self.report(len(parts), len(jobs))
        return parts


def _sample(job: tuple[Task, Hashable, int, int]) -> pd.DataFrame:
    return job[0](*job[1:])


def _on_one_thread(task: Callable[[Any], pd.DataFrame], job: Any) -> pd.DataFrame:
    with threadpool_limits(1, "blas"):
        return task(job)
