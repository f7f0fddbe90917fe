"""Exact money: the user's amounts become whole numbers of a unit, 10 ** -decimals, and come back."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.signedinteger[Any]]

MAX_UNITS = 10**14
MAX_DECIMALS = 9


def decimals_needed(amounts: NDArray[Any]) -> NDArray[np.int8]:
    """For each amount, the fewest decimals that write it up to floating-point dust; -1 if none do."""
    needed = np.full(len(amounts), -1, np.int8)
    size = np.abs(amounts)
    # Dust is a few bits of the amount itself, or what is left of a subtraction such as 100.1 - 100.
    dust = 4 * np.spacing(size) + 1e-12 * min(1, size.max(initial=0))
    for decimals in range(MAX_DECIMALS + 1):
        needed[(needed < 0) & (np.abs(amounts - amounts.round(decimals)) <= dust)] = decimals
        if needed.min(initial=0) >= 0:
            break
    return needed


def to_units(amounts: NDArray[Any], decimals: int) -> Integers:
    """A new, read-only array of whole units."""
    scaled = amounts * float(10**decimals) if decimals else amounts
    units = (np.rint(scaled) if scaled.dtype.kind == "f" else scaled).astype(np.int64)
    units.flags.writeable = False
    return units


def from_units(units: Any, decimals: int) -> Any:
    """Whole units in the user's terms: unchanged where there are no decimals, else the nearest float."""
    return units / 10**decimals if decimals else units


def exact_sum(arrays: Iterable[Integers]) -> int:
    """The total of arrays of units, added in pieces too short to overflow 64 bits."""
    piece = 2**63 // MAX_UNITS
    return sum(
        int(units[i : i + piece].sum(dtype=np.int64)) for units in arrays for i in range(0, len(units), piece)
    )
