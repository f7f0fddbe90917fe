"""The error that bad input raises."""

from numbers import Integral


class MarketError(ValueError):
    """Bad input. The message names the category, trader, recipe or argument at fault."""


def whole_number(name: str, number: object, least: int = 0) -> int:
    """Return the argument called `name` as an int, or say what is wrong with it."""
    if isinstance(number, bool) or not isinstance(number, Integral) or int(number) < least:
        raise MarketError(f"{name} must be a whole number, at least {least}; got {number!r}")
    return int(number)
