"""Models, densities and fits."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow.csv
import pytest
from conftest import CHAIN, HESTON, OPTION, command, command_rows, normal_cdf

import legendre
from legendre import Fit, LegendreWarning, Model

# The model that the example chain was priced under.
TRUTH = Model("heston v0=0.03 kappa=1.8 theta=0.05 xi=0.6 rho=-0.7")


@pytest.fixture(scope="module")
def fit():
    return legendre.calibrate(CHAIN, model="heston")


def test_a_model_is_its_string_and_knows_its_parameters():
    model = Model("heston kappa=1.5 theta=4%", v0=0.04, xi=0.3, rho=-0.7)
    assert model == HESTON and (model.name, model.parameters["theta"]) == ("heston", 0.04)
    assert Model(f"{model} + {model}", xi_2=1).parameters["xi_2"] == 1
    copy = pickle.loads(pickle.dumps(model))
    assert type(copy) is Model and eval(repr(copy)) == model
    assert "speed of mean reversion" in model._repr_html_()
    assert model.plot("3m").svg.startswith("<svg")
    for values, message in [
        ({"rho": 2}, "-1 ≤ rho ≤ 1"),
        ({"kapa": 1}, "kappa"),
        ({"xi": "x"}, "xi"),
    ]:
        with pytest.raises(ValueError, match=message):
            Model(model, **values)
    with pytest.raises(ValueError, match="v0"):
        Model("heston")


def test_a_model_of_two_assets_prices_an_exchange_option():
    model = Model("black-scholes-2 sigma1=20%", sigma2=0.2, rho=0.5)
    assert (model.name, model.parameters["sigma1"]) == ("black-scholes-2", 0.2)
    # By Margrabe's formula, this is the call whose volatility is that of the ratio, which is 20%.
    terms = {"spot": 100, "spot2": 100, "strike": 0, "maturity": 1, "contract": "spread-call"}
    assert legendre.price(model=model, **terms).price == pytest.approx(7.96556746, abs=1e-6)
    with pytest.raises(ValueError, match="sigma2"):
        Model("black-scholes-2 sigma1=0.2", rho=0)
    with pytest.raises(ValueError, match="two assets"):
        model.plot()


def test_the_list_of_models_is_the_commands():
    table, rows = legendre.models(), json.loads(command("models", "--format=json").stdout)
    assert table.tolist()[: len(rows)] == [tuple(v or "" for v in row.values()) for row in rows]
    assert "@ cir" in table.model and pl.DataFrame(table).shape == pd.DataFrame(table).shape


def test_the_density_of_black_scholes_is_normal():
    xs = np.linspace(-0.5, 0.5, 6).reshape(2, 3)
    result = legendre.density(model="black-scholes sigma=0.2", maturity="1y", rate=0.05, at=xs)
    z = (xs - 0.03) / 0.2
    pdf = np.exp(-z * z / 2) / (0.2 * math.sqrt(2 * math.pi))
    assert (abs(result.pdf - pdf) <= result.pdf_error + 1e-15).all() and result.ok.all()
    assert (abs(result.cdf - normal_cdf(z)) <= result.cdf_error + 1e-15).all()
    assert pickle.loads(pickle.dumps(result)).plot()._repr_svg_().startswith("<svg")


def test_the_grid_and_the_papers_series_are_the_commands():
    inputs = {"model": HESTON, "maturity": 2, "points": 7, "degree": 12, "harmonics": 80}
    with pytest.warns(LegendreWarning, match="unresolved"):
        result = legendre.density(**inputs)
    flags = (f"--{name}={value}" for name, value in inputs.items())
    expected = [tuple(map(float, row.values())) for row in command_rows("density", *flags)]
    assert result.to_table()[["x", "pdf", "cdf"]].tolist() == expected


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"maturity": None}, "--maturity is missing"),
        ({"maturity": [1, 2]}, "expected one value"),
        ({"at": "here"}, "at is 'here'"),
        ({"at": 0, "points": 5}, "--points cannot be used with --at"),
        ({"degree": 5}, "both --degree and --harmonics"),
        ({"strike": 1}, "density has no keyword strike"),
    ],
)
def test_a_bad_density_is_refused(inputs, message):
    with pytest.raises(ValueError, match=message):
        legendre.density(**{"model": HESTON, "maturity": 1} | inputs)


def test_a_fit_recovers_the_chains_model_and_is_the_commands(fit):
    assert fit.converged and fit.rmse < 2e-4 and fit.inside_bid_ask == 1 and fit.spot == 5000
    assert dict(fit.model.parameters) == pytest.approx(dict(TRUTH.parameters), rel=0.01)
    assert (len(fit.quotes), len(fit.expiries), fit.dropped["no bid"]) == (55, 4, 2)
    assert (fit.parameters.low < fit.parameters.value).all()
    assert fit.to_json() == command("calibrate", CHAIN, "--model=heston", "--format=json").stdout


@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv, pyarrow.csv.read_csv])
def test_a_frame_and_every_form_of_option_fit_as_the_flags_do(read):
    fit = legendre.calibrate(
        read(CHAIN),
        model=TRUTH,
        local=True,
        in_the_money=False,
        fix=["kappa", "theta=0.05"],
        bound={"xi": (None, 2), "rho": [-0.9, math.inf]},
        moneyness=(0.8, 1.2),
        where={"spot": 5000},
        weights="bid-ask",
        max_days=200,
        date=np.datetime64("2026-01-15"),
    )
    flags = "--local --fix=kappa,theta=0.05 --bound=xi=:2,rho=-0.9: --moneyness=0.8:1.2"
    flags += " --where=spot=5000 --weights=bid-ask --max-days=200 --date=2026-01-15 --format=json"
    assert fit.to_json() == command("calibrate", CHAIN, "--model", TRUTH, *flags.split()).stdout


def test_an_american_chain_with_a_cash_dividend():
    market = {"spot": 100, "rate": 0.05, "cash_dividends": {0.25: 2}, "exercise": "american"}
    chain = {"strike": [95, 95, 105, 105], "contract": ["call", "put"] * 2, "years": [0.5] * 4}
    prices = legendre.price_book(chain, model="black-scholes sigma=0.3", tol=1e-5, **market)[
        "price"
    ]
    fit = legendre.calibrate(chain | {"price": prices}, model="black-scholes", **market)
    assert fit.model.parameters["sigma"] == pytest.approx(0.3, abs=0.005)
    assert json.loads(fit.to_json())["exercise"] == "american"


def test_a_fit_serves_as_its_file_does(fit, tmp_path):
    fit.save(path := tmp_path / "fit.json")
    assert Fit.load(path) == fit == pickle.loads(pickle.dumps(fit))
    quotes = fit.quotes[["maturity", "strike", "contract"]]
    for model in (fit, path):
        assert np.allclose(legendre.price_book(quotes, model=model).price, fit.quotes.model_price)
    assert legendre.price(**OPTION, market=fit).price == legendre.price(**OPTION, market=path).price
    assert legendre.density(model=fit, maturity=1, at=0).pdf > 0
    with pytest.raises(ValueError, match="strike cannot be a fit"):
        legendre.price(**OPTION | {"strike": fit})
    with pytest.raises(FileNotFoundError):
        fit.save(tmp_path / "absent" / "fit.json")


def test_a_fit_shows_itself(fit, tmp_path):
    assert "standard_error" in repr(fit) and repr(fit).endswith(fit.model)
    assert fit._repr_html_().count("<table>") == 2
    command("calibrate", CHAIN, "--model=heston", "--plot", path := tmp_path / "smiles.svg")
    assert pickle.loads(pickle.dumps(fit)).plot().svg == path.read_text()


def test_the_least_saved_fit_loads_and_other_files_do_not(tmp_path):
    path = tmp_path / "fit.json"
    path.write_text(json.dumps({"format": 1, "model": HESTON, "converged": False}), "utf-16")
    fit = Fit.load(path)
    assert (fit.model, fit.rmse, len(fit.quotes)) == (HESTON, None, 0) and HESTON in repr(fit)
    with pytest.warns(LegendreWarning, match="the fit given as the model did not converge"):
        legendre.price(**OPTION | {"model": fit, "rate": 0})
    path.write_text('{"format": 2}')
    with pytest.raises(ValueError, match="upgrade legendre"):
        Fit.load(path)


def test_several_models_are_ranked(fit):
    with pytest.warns(LegendreWarning, match="2. black-scholes"):
        ranking = legendre.calibrate(CHAIN, model=["black-scholes", "heston"])
    assert [own.model.name for own in ranking] == ["heston", "black-scholes"]
    assert ranking.best == fit and ranking.table["rank"].tolist() == [1, 2]
    assert repr(pickle.loads(pickle.dumps(ranking))) == repr(ranking)
    assert "2. black-scholes" in ranking.plot().svg


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"model": None}, "--model names no model"),
        ({"fix": {"kapa": 1}}, "--fix kapa=1: .*kappa"),
        ({"local": "yes"}, "only on or off"),
        ({"spot": [1, 2]}, "expected one value"),
        ({"seed": -1}, "--seed -1"),
        ({"wieghts": "vega"}, "did you mean weights?"),
    ],
)
def test_a_bad_calibration_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        legendre.calibrate(CHAIN, **{"model": "heston"} | options)
