about: The same over all cells, with the columns of `catch_at_age`.
like: catch_at_age
