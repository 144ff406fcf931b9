import numpy as np
import pytest

import solver_core as sc
from tests.oracles import piqp_plan
from tests.tables.helpers import write

PRICES = """Date,Oak,T,Elm
2030-01-31,100,50,20
2030-02-28,110,50,18
2030-03-31,99,55,18
2030-04-30,118.8,55,19.8
"""
RETURNS = "Month,Oak,T,Elm\nFeb 2030,0.1,0,-0.1\nMar 2030,-0.1,0.1,0\nApr 2030,0.2,0,0.1\n"
HEADING, *ROWS = PRICES.splitlines()


@pytest.mark.parametrize(
    "tables",
    [
        {"prices": PRICES},
        {"export": PRICES},
        {"export": "\n".join([HEADING.replace("Date", ""), *ROWS[::-1]])},
        {"export": RETURNS},
        {"returns": "Oak;T;Elm\n10%;0%;-10%\n-10,0%;10%;0%\n20%;0%;10%\n"},
        {"percent returns": "period,Oak,T,Elm\n1,10,0,-10\n2,-10,10,0\n3,20,0,10\n"},
    ],
)
def test_prices_and_returns_give_the_sample_mean_and_covariance(tmp_path, tables):
    model = sc.load(*write(tmp_path, **tables)).model
    assert model.assets == ("Oak", "T", "Elm")
    assert model.mean == pytest.approx([0.2 / 3, 0.1 / 3, 0], abs=1e-12)
    assert model.covariance[0] == pytest.approx([0.07 / 3, -0.025 / 3, 0.005])


def test_bounds_and_group_caps_hold_in_the_best_return(tmp_path):
    write(
        tmp_path,
        prices=PRICES,
        assets="Ticker,Min,Max weight,Sector\nOak,,50%,Wood\nT,0.05,,\nElm,0.2,,Wood\n",
        groups="Sector,Cap (%)\nwood,60\n",
    )
    problem = sc.load(tmp_path, periods_per_year=12)
    best = piqp_plan(problem, np.array([0, 1.0]))
    assert best == pytest.approx([0.4, 0.4, 0.2], abs=1e-7)
    assert problem.evaluate(best)[1] == pytest.approx(12 * 0.04)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"prices": PRICES.replace("99", "")}, "line 4, column 'Oak': the value is missing"),
        ({"prices": PRICES.replace("99", "0")}, "a price must be above 0"),
        ({"returns": RETURNS.replace("0.", "")}, "too large for returns as fractions"),
        ({"prices": PRICES.replace("Oak,T,Elm", "Open,High,Low")}, "quotes of one asset"),
        ({"prices": PRICES, "assets": "asset,upper\nAsh,0.5\n"}, "no figures for 'Ash'"),
        ({"prices": PRICES, "assets": "asset,upper\nOak,40\n"}, "for percent write 40%"),
        ({"prices": PRICES, "groups": "group,cap\nWood,0.4\n"}, "no asset is in the group 'Wood'"),
    ],
)
def test_doubtful_figures_are_refused(tmp_path, tables, message):
    with pytest.raises(sc.InputError, match=message):
        sc.load(*write(tmp_path, **tables))


def test_rows_with_gaps_are_left_out_on_request(tmp_path):
    problem = sc.load(*write(tmp_path, prices=PRICES.replace("99", "#N/A")), assume_missing=True)
    assert problem.model.mean[0] == pytest.approx(0.09)
    assert "1 rows that lack a value" in problem.notes[0]


@pytest.mark.parametrize(
    "prices",
    [
        "Year,Month,A,B\n2030,1,121,40\n2029,12,110,80\n2029,11,100,40\n",
        "Quarter,A,B\nQ1 2030,121,40\nQ4 2029,110,80\nQ3 2029,100,40\n",
        "date,A,B\nJan-00,121,40\nDec-99,110,80\nNov-99,100,40\n",
        "No.,A,B\n1,100,40\n2,110,80\n3,121,40\n",
        ",Date,A,B\n0,2030-01-01,100,40\n1,2030-01-02,110,80\n2,2030-01-03,121,40\n",
    ],
)
def test_years_and_row_numbers_are_no_assets_and_prices_run_forward(tmp_path, prices):
    problem = sc.load(*write(tmp_path, prices=prices))
    assert problem.variable_names == ("A", "B")
    assert problem.objectives[1].linear == pytest.approx([0.1, 0.25])
