"""`mmlib run`: the auction on a market file."""

import argparse
import json
from pathlib import Path
from typing import Any

import pandas as pd

from mmlib.auction import Outcome, run_auction
from mmlib.display import counted, number
from mmlib.errors import MarketError
from mmlib.optimum import optimal_trade
from mmlib.trade import Trade

_ROWS_SHOWN = 200


def add_to(commands: Any) -> None:
    """Add this command to argparse's subparsers."""
    summary = "run the auction on a market file"
    parser = commands.add_parser("run", help=summary, description=f"{summary.capitalize()}.")
    parser.add_argument("market", type=Path, metavar="MARKET_FILE", help="a .csv, .xlsx or .json file")
    parser.add_argument("--seed", type=int, metavar="S", help="the lottery's seed (default: a fresh one)")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--out", type=Path, metavar="DEALS_FILE", help="save the deals: .csv, .xlsx or .json")
    reading = parser.add_argument_group("needed only where a message asks for them")
    reading.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    reading.add_argument("--decimals", type=int, metavar="N", help="round the values to N decimals")
    reading.add_argument("--encoding", metavar="NAME", help="the file's code page, such as cp1251")
    reading.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    from mmlib.files import read_market

    reading = {name: getattr(options, name) for name in ("decimal", "decimals", "encoding", "sheet")}
    market = read_market(options.market, **reading)
    outcome, best = run_auction(market, options.seed), optimal_trade(market)
    deals = outcome.trade.deals
    if options.out:
        _save_deals(deals, options.out.expanduser(), options.market.expanduser())
    print(
        json.dumps(_record(outcome, best, deals), indent=2) if options.json else _report(outcome, best, deals)
    )


def _save_deals(deals: pd.DataFrame, path: Path, market_file: Path) -> None:
    from data_fetch import atomic
    from mmlib.files.table_writer import table_bytes

    if path.exists() and path.samefile(market_file):
        raise MarketError(f"--out would replace the market file, {path.name}. Choose another name.")
    if path.suffix.lower() not in (".csv", ".xlsx", ".json"):
        raise MarketError(f"--out must end in .csv, .xlsx or .json; got {path.name!r}.")
    if path.suffix.lower() == ".json":
        data = json.dumps(deals.to_dict("records"), indent=2).encode()
    else:
        data = table_bytes([list(deals), *deals.itertuples(index=False)], path.name)
    atomic.write_bytes(path, data)


def _record(outcome: Outcome, best: Trade, deals: pd.DataFrame) -> dict[str, Any]:
    return {
        "seed": outcome.seed,
        "prices": dict(outcome.prices),
        "num_deals": outcome.num_deals,
        "optimal_num_deals": best.num_deals,
        "optimal_gft": best.gft,
        "expected_gft": outcome.expected_gft,
        "best_case_gft": outcome.best_case_gft,
        "drawn_gft": outcome.trade.gft,
        "deals": deals.to_dict("records"),
    }


def _report(outcome: Outcome, best: Trade, deals: pd.DataFrame) -> str:
    gains = {
        "optimal": best.gft,
        "expected": round(outcome.expected_gft, outcome.market.decimals + 4),
        "best case": outcome.best_case_gft,
        "drawn": outcome.trade.gft,
    }
    lines = ["Prices (a negative price is received)", *_amounts(outcome.prices), ""]
    lines.append(f"{counted(outcome.num_deals, 'deal')} (the optimal trade has {best.num_deals:,})")
    if len(deals):
        formats = {"value": number, "price": number}
        lines.append(deals.head(_ROWS_SHOWN).to_string(index=False, formatters=formats))
    if len(deals) > _ROWS_SHOWN:
        lines.append(f"... and {len(deals) - _ROWS_SHOWN:,} more rows, which --out saves")
    lines += ["", "Gain from trade", *_amounts(gains), ""]
    return "\n".join(
        [*lines, f"Lottery seed: {outcome.seed} (--seed {outcome.seed} draws these deals again)"]
    )


def _amounts(amounts: Any) -> list[str]:
    texts = {name: "none" if amount is None else number(amount) for name, amount in amounts.items()}
    left, right = max(map(len, texts)), max(map(len, texts.values()))
    return [f"  {name:<{left}}  {text:>{right}}" for name, text in texts.items()]
