about: The same over all cells, with the columns of `maturity`.
like: maturity
