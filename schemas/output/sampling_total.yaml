about: The same over all cells, with the columns of `sampling` but for `weight_in_total` and the two on replicates.
like: sampling
without: [weight_in_total, empty_replicate_share, kept_replicate_share]
