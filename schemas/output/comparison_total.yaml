about: The same over all cells, with the columns of `comparison`.
like: comparison
