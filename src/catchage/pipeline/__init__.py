"""The Snakemake DAG's side of the package: its file names, its jobs and its launcher."""
