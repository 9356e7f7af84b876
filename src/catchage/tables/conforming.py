"""Giving a result table the columns, order and types of its schema."""

from typing import Any

import pandas as pd

from catchage.schema import Kind, schemas
from catchage.settings.grouping import Grouping

_TYPES = {"text": "str", "integer": "int64", "number": "float64", "boolean": "bool"}


def conform(table: pd.DataFrame, name: str, grouping: Grouping, kind: Kind = "output") -> pd.DataFrame:
    """The grouping columns of the replicates stay categories, which spares the long tables millions of texts."""
    types: dict[str, Any] = {}
    for key, column in schemas(kind)[name].columns.items():
        if column.type == "grouping":
            types |= {group: "str" for group in dict.fromkeys(grouping.reported + grouping.keys) if group in table}
        else:
            types[key] = _TYPES[column.type]
    columns = {key: table[key] for key in types}
    fitting = {key: str(column.dtype) in (types[key], "category") for key, column in columns.items()}
    typed = {key: (column if fitting[key] else column.astype(types[key])).array for key, column in columns.items()}
    return pd.DataFrame(typed, copy=False)
