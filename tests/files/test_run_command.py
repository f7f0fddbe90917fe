"""`mmlib run`, on the market of the paper's Table 1."""

import json
import re

import pandas as pd
import pytest

import mmlib
from mmlib.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    mmlib.write_market(mmlib.examples.table1(), "m.csv")
    return lambda *arguments: (main(["run", *arguments]), *capsys.readouterr())


def test_json_has_the_papers_numbers(run):
    result = json.loads(run("m.csv", "--json")[1])
    assert list(result["prices"].values()) == [7, -7, -3, -4]
    assert [result[key] for key in ("num_deals", "expected_gft", "optimal_gft")] == [3, 28.75, 35]
    assert result["drawn_gft"] == sum(row["value"] for row in result["deals"])


def test_the_reported_seed_repeats_the_report(run):
    status, report, _ = run("m.csv")
    assert status == 0
    assert "optimal 35 expected 28.75 best case 33" in " ".join(report.split())
    assert run("m.csv", "--seed", re.search(r"seed: (\d+)", report)[1])[1] == report


@pytest.mark.parametrize(
    ("name", "read"), [("d.csv", pd.read_csv), ("d.xlsx", pd.read_excel), ("d.json", pd.read_json)]
)
def test_out_saves_the_drawn_deals(run, name, read):
    run("m.csv", "--seed", "5", "--out", name)
    assert read(name).to_dict() == mmlib.run_auction(mmlib.examples.table1(), 5).trade.deals.to_dict()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.csv"], "Cannot read absent.csv"),
        (["m.csv", "--out", "./m.csv"], "would replace the market file"),
        (["m.csv", "--out", "d.pdf"], "must end in"),
        (["m.csv", "--out", "absent/d.csv"], "absent/d.csv"),
        (["m.csv", "--seed", "-1"], "seed must be"),
    ],
)
def test_errors(run, arguments, message):
    status, out, err = run(*arguments)
    assert (status, out) == (1, "")
    assert message in err
    assert mmlib.read_market("m.csv") == mmlib.examples.table1()


def test_advice_names_flags_and_hints_stay_out_of_the_json(run, tmp_path):
    (tmp_path / "m.csv").write_text("category;parent;value\nb;;1,234\ns;b;4\n")
    assert "1.234 (--decimal ',')" in run("m.csv")[2]
    status, out, err = run("m.csv", "--decimal", ",", "--json")
    assert (status, json.loads(out)["optimal_gft"]) == (0, 5.234)
    assert err.startswith("mmlib: Every value in m.csv is positive")


def test_a_market_with_no_deals(run, tmp_path):
    (tmp_path / "m.csv").write_text("category,parent,value\nb,,-1\ns,b,\n")
    assert "0 deals" in run("m.csv", "--out", "d.xlsx")[1]
    assert list(pd.read_excel("d.xlsx")) == ["deal", "category", "trader", "value", "price"]
