"""Operations on long columns of text that pandas does one value at a time."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc


def constant(text: str, index: pd.Index) -> "pd.Series[str]":
    return pd.Series(pa.repeat(pa.scalar(text, pa.large_string()), len(index)), index, dtype="str")


def is_in(texts: "pd.Series[str]", others: "pd.Series[str]") -> "pd.Series[bool]":
    """An empty text is in nothing."""
    ours, theirs = (pa.array(column.astype("str"), pa.large_string()) for column in (texts, others))
    found = pc.is_in(ours, value_set=pc.unique(theirs), skip_nulls=True)
    return pd.Series(found.to_numpy(zero_copy_only=False), texts.index, dtype=bool)


def composed(texts: "pd.Series[str]") -> "pd.Series[str]":
    """With accents and their letters as one character."""
    return (
        texts if pc.all(pc.string_is_ascii(pa.array(texts, pa.large_string()))).as_py() else texts.str.normalize("NFC")
    )
