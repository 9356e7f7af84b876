about: >-
  The same for each `catch_category`, and for the total catch as `all`, with the columns of `catch_at_age`.
  Empty unless `catch_category` is among the cells, and when raising to `mean`.
like: catch_at_age
