about: The same over all cells, with the columns of `catch_at_length`.
like: catch_at_length
