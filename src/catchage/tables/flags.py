"""``borrowed_share`` and ``flags``."""

import numpy as np

from catchage.arrays import Floats, Mask, ratio

ORDER = ("borrowed_key", "borrowed_lengths", "filled_bin", "unweighted_key", "single_psu")
_WHOLE_CELL = ("unweighted_key",)


def share_of(part: Floats, numbers: Floats) -> Floats:
    """By (group, age). An age with no fish counts as borrowed if all the group's fish are."""
    whole = ratio(part.sum(axis=1, keepdims=True), numbers.sum(axis=1, keepdims=True))
    share = np.where(numbers > 0, ratio(part, numbers), whole > 1 - 1e-12)
    return np.where(share > 1 - 1e-12, 1.0, share)


def joined(flagged: dict[str, Floats], numbers: Floats, of_group: dict[str, Mask]) -> Floats:
    """The text of ``flags`` by (group, age), from the fish that each flag concerns."""
    raised = {name: mask[:, None] for name, mask in of_group.items()}
    for name, fish in flagged.items():
        raised[name] = fish.sum(axis=1, keepdims=True) > 0 if name in _WHOLE_CELL else share_of(fish, numbers) > 0
    code = sum(np.broadcast_to(raised[name], numbers.shape) << bit for bit, name in enumerate(ORDER))
    texts = [";".join(name for bit, name in enumerate(ORDER) if i >> bit & 1) for i in range(1 << len(ORDER))]
    return np.asarray(np.array(texts, object)[code])
