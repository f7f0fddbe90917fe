"""Who answers a live auction's questions: a market's traders, or people at a keyboard."""

import math
from collections.abc import Callable

from mmlib.errors import MarketError
from mmlib.market import Market, checked_market
from mmlib.theory.live import Question

Answers = Callable[[Question], bool]

_HOW = "[y, n, or the price at which you will leave]"


def truthful_answers(market: Market) -> Answers:
    """Answers for `LiveAuction.run`: each trader stays while their value in `market` is above the price.

    >>> from mmlib.examples import table1
    >>> truthful_answers(table1())(Question("buyer", 3, price=8))
    True
    """
    values = {
        (category, trader): value
        for category, traders in checked_market(market).traders.items()
        for trader, value in zip(traders, market.values[category].tolist(), strict=True)
    }

    def answer(question: Question) -> bool:
        if question[:2] not in values:
            raise MarketError(f"category {question.category!r} has no trader {question.trader!r}")
        return values[question[:2]] > question.price

    return answer


def typed_answers(ask: Callable[[str], str] | None = None) -> Answers:
    """Answers for `LiveAuction.run` that people type: ``y``, ``n``, or a number.

    A number is a standing order, to stay until the price reaches it, and spares that trader all further
    questions. The auction itself still hears only yes and no. `ask` takes the place of `input`.

    >>> answers = typed_answers(lambda prompt: "9")
    >>> answers(Question("buyer", "Ada", 8)), answers(Question("buyer", "Ada", 9))
    (True, False)
    """
    orders: dict[tuple[str, str | int], float] = {}

    def answer(question: Question) -> bool:
        trader, prompt = question[:2], f"{question} {_HOW} "
        while trader not in orders:
            reply = (ask or input)(prompt).strip().lower().replace("−", "-")
            if reply in ("y", "yes", "n", "no"):
                return reply.startswith("y")
            if _is_number(reply):
                orders[trader] = float(reply)
            prompt = f"{reply!r} is not an answer. {question} {_HOW} "
        return orders[trader] > question.price

    return answer


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False
