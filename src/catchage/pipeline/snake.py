"""``python -m catchage.pipeline.snake N FLAGS``: Snakemake, with N workers that load their libraries while it loads."""

import gc
import os
import sys

from catchage.pipeline import workers

if __name__ == "__main__":
    workers.start(int(sys.argv.pop(1)))
    gc.disable()
    from snakemake.cli import main

    gc.freeze()
    gc.enable()
    sys.argv[0] = "snakemake"
    try:
        main()
    except SystemExit as ending:
        if not isinstance(ending.code, int):
            raise
        # Snakemake has closed its files, and would now wait a second for a timer of its scheduler.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(ending.code)
