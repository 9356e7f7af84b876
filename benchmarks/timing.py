"""What the benchmarks share."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def least(work, times, before=lambda: None):
    """Seconds. The least is the one that other work on the machine disturbed least."""
    found = []
    for _ in range(times):
        before()
        start = time.perf_counter()
        work()
        found.append(time.perf_counter() - start)
    return min(found)


def command(name, *arguments, cwd=None):
    program = shutil.which(name, path=Path(sys.executable).parent)
    process = subprocess.run([program, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, check=False)
    if process.returncode:
        raise SystemExit(process.stdout + process.stderr)


def run(config):
    command("catchage", "run", config, "--cores", 2)


def clear(config):
    shutil.rmtree(config.with_name("results"), ignore_errors=True)


def scratch():
    """With compiled bytecode, as after an install."""
    source = Path(__file__).parents[1] / "src"
    subprocess.run([sys.executable, "-m", "compileall", "-q", source], check=True)
    return tempfile.TemporaryDirectory()


def reference_data():
    return Path(os.environ.get("CATCHAGE_DATA", Path(__file__).resolve().parents[2] / "shared" / "data")).absolute()


def show(what, seconds, unit, target, at_least=False):
    ratio = seconds / unit
    verdict = "met" if (ratio >= target if at_least else ratio <= target) else "MISSED"
    bound = f"at {'least' if at_least else 'most'} {target:g}"
    print(f"{what}: {seconds:.3g} s / {unit:.3g} s = {ratio:.3g} ({bound}: {verdict})", flush=True)
