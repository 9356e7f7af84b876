"""Bootstrap refits of a mixture against cold fits: 2,000 fish and 8 ages, on one core."""

import time

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from catchage import otoliths

random = np.random.default_rng(1)
age = 1 + random.choice(8, 2000, p=(shares := 0.75 ** np.arange(8)) / shares.sum())
noise = random.multivariate_normal([0, 0], [[0.0064, 0.006], [0.006, 0.0144]], len(age))
sizes = np.column_stack([90 * (1 - np.exp(-0.2 * (age + 0.5))), 40 * age]) * np.exp(noise)
fish = pd.DataFrame(sizes, columns=["length_cm", "otolith_mg"]).assign(age=np.where(np.arange(2000) < 400, age, np.nan))


def seconds(work, times):
    start = time.process_time()
    for _ in range(times):
        work()
    return (time.process_time() - start) / times


with threadpool_limits(1, "blas"):
    fit = otoliths.mixture(fish)
    refits = seconds(lambda: fit.bootstrap(500), 3)
    print(f"500 refits: {refits:.2f} s")
    for starts in (8, 1):
        cold = seconds(lambda starts=starts: otoliths.mixture(fish, starts=starts), 10)
        print(f"Cold, from {starts} starts: {cold * 1000:.0f} ms. The refits cost {refits / cold:.0f} (target 50)")
