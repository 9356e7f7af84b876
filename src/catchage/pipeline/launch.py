"""Running Snakemake on the packaged DAG."""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress

from filelock import FileLock, Timeout

from catchage.bundle import BUNDLE
from catchage.findings import refusal
from catchage.pipeline.plan import WORK, Plan, quoted

LOG = "logs/snakemake.log"

# Flags that ask Snakemake a question. The answer is its output, and there are no new results to sum up.
_QUESTION = re.compile(
    r"-[pFfkq]*[nSDlv][pFfkq]*|--(dry-?run|d3dag|dag|rulegraph|filegraph|(detailed-)?summary|list[a-z-]*|lint|"
    r"version|unlock|touch|report|delete-[a-z-]+|until|omit-from)(=.*)?"
)


def asks_snakemake(flags: Sequence[str]) -> bool:
    return any(_QUESTION.fullmatch(flag) for flag in flags)


def command(plan: Plan, flags: Sequence[str]) -> list[str]:
    return [
        *(sys.executable, "-P", "-m", "snakemake"),
        *("--config", f"settings={quoted(plan.config)}", f"out={quoted(plan.out)}"),
        *("--snakefile", str(BUNDLE / "Snakefile")),
        *("--workflow-profile", str(BUNDLE / "workflow" / "profiles" / "default")),
        *("--directory", str(plan.out)),
        *flags,
    ]


def launch(plan: Plan, flags: Sequence[str], on_job: Callable[[str], None]) -> int:
    """Run the DAG and return its exit status. Snakemake's output goes to the log; ``on_job`` hears of each job."""
    (plan.out / WORK).mkdir(parents=True, exist_ok=True)
    try:
        with FileLock(plan.out / WORK / "lock", blocking=False):
            if asks_snakemake(flags):
                return subprocess.run(command(plan, flags), check=False).returncode
            return _logged(plan, flags, on_job)
    except Timeout:
        message = "Another run is writing to this folder. Wait for it, or choose another folder with --out."
        raise refusal("results_folder", message, str(plan.out)) from None


def _logged(plan: Plan, flags: Sequence[str], on_job: Callable[[str], None]) -> int:
    (plan.out / LOG).parent.mkdir(exist_ok=True)
    with (
        (plan.out / LOG).open("w", encoding="utf-8", buffering=1) as log,
        subprocess.Popen(
            command(plan, flags),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            env=os.environ | {"PYTHONUTF8": "1", "NO_COLOR": "1"},
        ) as process,
    ):
        try:
            for line in process.stdout or ():
                log.write(line)
                if started := re.match(r"Job \d+: (.+)", line):
                    on_job(started[1])
        except KeyboardInterrupt:
            # Snakemake got the same signal. The folder stays locked until it has stopped its jobs.
            with suppress(subprocess.TimeoutExpired):
                log.write(process.communicate(timeout=10)[0])
            process.terminate()
            raise
    return process.returncode
