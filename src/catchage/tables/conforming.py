"""Giving a result table the columns, order and types of its schema."""

import pandas as pd

from catchage.schema import Kind, schemas
from catchage.settings.grouping import Grouping

_TYPES = {"text": "str", "integer": "int64", "number": "float64", "boolean": "bool"}


def conform(table: pd.DataFrame, name: str, grouping: Grouping, kind: Kind = "output") -> pd.DataFrame:
    types: dict[str, str] = {}
    for key, column in schemas(kind)[name].columns.items():
        if column.type == "grouping":
            types |= {group: "str" for group in dict.fromkeys(grouping.reported + grouping.keys) if group in table}
        else:
            types[key] = _TYPES[column.type]
    return table[list(types)].astype(types).reset_index(drop=True)
