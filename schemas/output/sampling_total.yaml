about: The same over all cells, with the columns of `sampling` but for the two on replicates.
like: sampling
without: [empty_replicate_share, kept_replicate_share]
