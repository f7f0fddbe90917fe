"""Algorithm 2 as the protocol that it is: one yes/no question at a time, and never a value."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pandas as pd

from mmlib.baselines.result import exact, plain
from mmlib.display import Shown, counted, number, price_table
from mmlib.errors import MarketError, whole_number
from mmlib.forest import Forest, longest_recipe
from mmlib.lottery import draw_lottery, lottery_chances
from mmlib.market import Market, check_categories, checked_market
from mmlib.money import MAX_UNITS, exact_sum, from_units
from mmlib.selection import select_categories
from mmlib.trace import opening_prices
from mmlib.trade import Trade


class Question(NamedTuple):
    """To one trader: is your value above this price? A "no" is final."""

    category: str
    trader: str | int
    price: float

    def __str__(self) -> str:
        name = self.trader if isinstance(self.trader, str) else f"Trader {self.trader}"
        return f"{name} ({self.category}): is your value above {number(self.price)}?"


@dataclass(frozen=True, eq=False, repr=False)
class LiveOutcome(Shown):
    """How a `LiveAuction` ended. It holds no values, since the auctioneer never learned any.

    Attributes
    ----------
    prices
        As in `mmlib.Outcome`.
    survivors, chances
        For each category, the names of those still in at the stop, and the chance that one of them trades.
    deals
        The drawn deals, a row for each trader who trades: deal, category, trader, price.
    questions
        How many questions were asked.
    """

    prices: Mapping[str, float | None]
    survivors: Mapping[str, tuple[str | int, ...]]
    chances: Mapping[str, Fraction]
    deals: pd.DataFrame
    questions: int

    @property
    def num_deals(self) -> int:
        """The number of deals."""
        return self.deals["deal"].nunique()

    def expected_gft(self, market: Market) -> float:
        """The mean gain from trade over the lottery, if `market` holds the traders' true values."""
        check_categories(checked_market(market).forest, self.survivors)
        total = Fraction(0)
        for category, names in self.survivors.items():
            positions = pd.Index(market.traders[category], object).get_indexer(list(names))
            if (positions < 0).any():
                raise MarketError(f"category {category!r} has no trader {names[positions.argmin()]!r}")
            total += self.chances[category] * exact_sum([market.units[category][positions]])
        return plain(total / 10**market.decimals)

    def _summary(self) -> tuple[str, pd.DataFrame]:
        table = price_table(self.prices, {g: len(names) for g, names in self.survivors.items()}, self.chances)
        return f"{counted(self.num_deals, 'deal')}, after {counted(self.questions, 'question')}", table


class LiveAuction(Shown):
    """An auction in progress. Read its `question` and `answer` it, or `run` it to the end.

    It leaves out every question whose answer is known: at prices below ``-bound`` all stay, at ``bound``
    all leave, and nobody is asked twice at one price. This changes no outcome.

    Parameters
    ----------
    forest
        The categories and recipes.
    traders
        Each category's trader names, in the order in which they are asked.
    bound
        Public knowledge: every value lies between ``-bound`` and ``bound``, inclusive.
    seed
        Fixes the lottery.
    decimals
        Prices rise in steps of ``10 ** -decimals``.
    v
        The paper's V, which sets the opening prices. By default it is large enough for Theorem 5.4.
        One that merely exceeds `bound`, as Section 2.1 asks, may not be.

    Examples
    --------
    >>> forest = Forest({"buyer": None, "seller": "buyer"})
    >>> auction = LiveAuction(forest, {"buyer": ["Ada", "Bo"], "seller": ["Cy"]}, bound=10)
    >>> print(auction.question)
    Ada (buyer): is your value above -10?
    >>> auction.answer(True)
    >>> values = {"Ada": 9, "Bo": 6, "Cy": -4}
    >>> auction.run(lambda question: values[question.trader] > question.price).prices
    {'buyer': 6, 'seller': -6}
    """

    def __init__(
        self,
        forest: Forest,
        traders: Mapping[str, Iterable[str | int]],
        bound: float,
        seed: int = 0,
        *,
        decimals: int = 0,
        v: float | None = None,
    ) -> None:
        self._roster = _roster(forest, traders, decimals)
        self._seed = whole_number("seed", seed)
        self._bound = _in_units("bound", bound, decimals)
        # Whatever the answers, the part of a price that is not V stays below three times this reach.
        reach = longest_recipe(forest) * (self._bound + 1)
        opening = 10 * reach if v is None else _in_units("v", v, decimals)
        if opening <= self._bound:
            raise MarketError(f"v must be larger than the bound, {bound}; got {v}")
        self._largest_shown = opening // 2 if v is None else float("inf")
        self._prices = opening_prices(forest, opening)
        # Each category's remaining traders, by position: those who accept its price, and those yet to say.
        self._accepted: dict[str, list[int]] = {g: [] for g in forest.categories}
        self._waiting = {g: deque(range(len(names))) for g, names in self._roster.traders.items()}
        self._asked = 0
        self._protocol = self._ask()
        self._question = next(self._protocol)

    @classmethod
    def for_market(cls, market: Market, seed: int = 0, *, v: float | None = None) -> "LiveAuction":
        """An auction for a market's forest and names. Of its values, it learns only the largest size."""
        bound = Fraction(largest_units(checked_market(market)), 10**market.decimals)
        return cls(market.forest, market.traders, plain(bound), seed, decimals=market.decimals, v=v)

    @property
    def question(self) -> Question | None:
        """The question that awaits an answer; None once the auction has stopped."""
        return self._question

    @property
    def prices(self) -> dict[str, float | None]:
        """The present prices; None for one that still contains V, unless `v` was given."""
        return {
            g: from_units(price, self._roster.decimals) if abs(price) < self._largest_shown else None
            for g, price in self._prices.items()
        }

    @property
    def remaining(self) -> dict[str, tuple[str | int, ...]]:
        """The names of those who are still in."""
        return {g: tuple(names[i] for i in self._positions(g)) for g, names in self._roster.traders.items()}

    def answer(self, stays: bool) -> None:
        """Answer the present `question`: True stays in, and False leaves for good."""
        if self._question is None:
            raise MarketError("the auction has stopped, so there is no question to answer")
        if not isinstance(stays, bool | np.bool_):
            raise MarketError(f'the answer to "{self._question}" must be True or False; got {stays!r}')
        self._asked += 1
        self._question = self._protocol.send(bool(stays))

    def run(self, answers: Callable[[Question], bool]) -> LiveOutcome:
        """Put every remaining question to the function `answers`, then draw the lottery."""
        if not callable(answers):
            raise MarketError("answers must be a function of a question, such as truthful_answers(market)")
        while self._question is not None:
            self.answer(answers(self._question))
        return self.outcome

    @property
    def outcome(self) -> LiveOutcome:
        """The prices, survivors and deals, once the auction has stopped."""
        if self._question is not None:
            raise MarketError(f'the auction has not stopped: "{self._question}" awaits an answer')
        forest, prices = self._roster.forest, self.prices
        survivors = {g: np.array(self._positions(g), np.int64) for g in forest.categories}
        trade = Trade(self._roster, draw_lottery(forest, survivors, self._seed), prices)
        chances = lottery_chances(forest, self._counts())
        return LiveOutcome(prices, self.remaining, chances, trade.deals.drop(columns="value"), self._asked)

    def _ask(self) -> Generator[Question | None, bool, None]:
        """Steps 2 and 3 of Algorithm 2."""
        forest = self._roster.forest
        price_sum = sum(self._prices[g] for g in forest.recipes[0])
        while price_sum < 0:
            raised = select_categories(forest, self._counts())
            for category in raised:
                if (yield from self._someone_leaves(category)):
                    break
            else:
                # One unit, or straight to the first price at which there is anything to ask.
                gaps = [max(1, -self._bound - self._prices[g]) for g in raised if self._positions(g)]
                rise = min([-price_sum, *gaps])
                price_sum += rise
                for category in raised:
                    self._prices[category] += rise
                    self._waiting[category] = deque(self._positions(category))
                    self._accepted[category] = []
        yield None

    def _someone_leaves(self, category: str) -> Generator[Question, bool, bool]:
        price, waiting = self._prices[category], self._waiting[category]
        names, amount = self._roster.traders[category], from_units(price, self._roster.decimals)
        while waiting and price >= -self._bound:
            if price >= self._bound or not (yield Question(category, names[waiting[0]], amount)):
                waiting.popleft()
                return True
            self._accepted[category].append(waiting.popleft())
        return False

    def _positions(self, category: str) -> list[int]:
        return [*self._accepted[category], *self._waiting[category]]

    def _counts(self) -> dict[str, int]:
        return {g: len(self._accepted[g]) + len(waiting) for g, waiting in self._waiting.items()}

    def _summary(self) -> tuple[str, pd.DataFrame]:
        prices = self.prices
        rows = [(g, number(prices[g]), count) for g, count in self._counts().items()]
        headline = str(self._question or "The auction has stopped")
        return headline, pd.DataFrame(rows, columns=["category", "price", "still in"])


def largest_units(market: Market) -> int:
    """The largest size of any value, in units: the tightest public bound."""
    return max(int(np.abs(units).max(initial=0)) for units in market.units.values())


def _roster(forest: Forest, traders: Mapping[str, Iterable[str | int]], decimals: int) -> Market:
    """A market of zeros: it checks the names, and lets the core lay out the deals."""
    check_categories(forest, traders)
    for category, names in traders.items():
        if isinstance(names, str | bytes | set) or not isinstance(names, Iterable):
            raise MarketError(f"category {category!r} needs a list of trader names; got {names!r}")
    zeros = {g: pd.Series(0, pd.Index(list(names), object)) for g, names in traders.items()}
    return Market(forest, zeros, whole_number("decimals", decimals))


def _in_units(name: str, amount: float, decimals: int) -> int:
    units = exact(name, amount) * 10**decimals
    if units.denominator != 1 or not 0 <= units <= MAX_UNITS:
        raise MarketError(
            f"{name} must be from 0 to {MAX_UNITS // 10**decimals:,}, with no more decimals than "
            f"decimals={decimals}; got {amount!r}"
        )
    return int(units)
