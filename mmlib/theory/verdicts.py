"""What a check reports: claims, whether they hold, and why."""

from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

from mmlib.errors import MarketError


class Verdict(NamedTuple):
    """One claim, tried on one market."""

    claim: str
    holds: bool
    evidence: str


@dataclass(frozen=True, repr=False)
class Checks:
    """Verdicts on one market. True if all of them hold; ``checks["Lemma 5.1"]`` keeps just that one.

    Iterating gives the verdicts, each with ``claim``, ``holds`` and ``evidence``.
    """

    verdicts: tuple[Verdict, ...]

    @property
    def failed(self) -> tuple[str, ...]:
        """The claims that do not hold."""
        return tuple(verdict.claim for verdict in self.verdicts if not verdict.holds)

    def __bool__(self) -> bool:
        return not self.failed

    def __iter__(self) -> Iterator[Verdict]:
        return iter(self.verdicts)

    def __getitem__(self, claim: str) -> "Checks":
        if not (chosen := tuple(verdict for verdict in self.verdicts if verdict.claim == claim)):
            raise MarketError(f"no claim {claim!r}; there are {[verdict.claim for verdict in self.verdicts]}")
        return Checks(chosen)

    def __repr__(self) -> str:
        return "\n".join(f"{claim} {_word(holds)}. {evidence}" for claim, holds, evidence in self.verdicts)

    def _repr_html_(self) -> str:
        # Not a DataFrame: the evidence is prose, which pandas would cut short and set flush right.
        short, prose = '<td style="text-align:left;white-space:nowrap">', '<td style="text-align:left">'
        rows = "".join(
            f"<tr>{short}<b>{escape(claim)}</b></td>{short}{'✓' if holds else '✗'} {_word(holds)}</td>"
            f"{prose}{escape(evidence)}</td></tr>"
            for claim, holds, evidence in self.verdicts
        )
        return f'<table class="tex2jax_ignore mathjax_ignore"><tbody>{rows}</tbody></table>'


def _word(holds: bool) -> str:
    return "holds" if holds else "FAILS"
