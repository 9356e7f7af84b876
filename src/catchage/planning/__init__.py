"""``catchage plan``: the precision and cost of other ways to sample, from the user's own records."""
