"""Running Snakemake on the packaged DAG."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress

from catchage.bundle import BUNDLE
from catchage.findings import Finding, Refusal
from catchage.lineage.layout import WORK
from catchage.output import read_json
from catchage.pipeline.locks import claim
from catchage.pipeline.plan import Plan, quoted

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
        *("--config", f"settings={quoted(plan.config)}", f"out={quoted(plan.out)}", "launched=1"),
        *("--snakefile", str(BUNDLE / "Snakefile")),
        *("--workflow-profile", str(BUNDLE / "workflow" / "profiles" / "default")),
        *("--directory", str(plan.out)),
        *flags,
    ]


def launch(plan: Plan, flags: Sequence[str], on_job: Callable[[str], None]) -> int:
    """Run the DAG and return its exit status. Snakemake's output goes to the log; ``on_job`` hears of each job.

    Raises the refusal of any job.
    """
    held, refusals = claim(plan.out), plan.out / WORK / "refusals"
    try:
        if asks_snakemake(flags):
            return subprocess.run(command(plan, flags), check=False).returncode
        shutil.rmtree(refusals, ignore_errors=True)
        status = _logged(plan, flags, on_job)
        if status and (found := [Finding(*one) for path in sorted(refusals.glob("*.json")) for one in read_json(path)]):
            raise Refusal(found)
        return status
    finally:
        held.release()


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
