"""The best trade-offs between two numbers that should both be low."""

from collections.abc import Sequence


def undominated(pairs: Sequence[tuple[float, float]]) -> list[int]:
    """The indices of the pairs that no other beats in both numbers, in the order of the first number."""
    kept: list[int] = []
    for k in sorted(range(len(pairs)), key=pairs.__getitem__):
        if not kept or pairs[k][1] < pairs[kept[-1]][1]:
            kept.append(k)
    return kept
