"""`price` and `implied`, against the closed form and against the command."""

import datetime as dt
import pickle
import tracemalloc

import numpy as np
import pytest
from conftest import HESTON, OPTION, black_scholes, command, command_rows, normal_cdf

import legendre
from legendre import LegendreWarning


def price(**inputs):
    return legendre.price(**OPTION | inputs)


def test_values_alone_give_plain_python_values():
    result = price(greeks=True)
    assert (type(result.price), type(result.delta)) == (float, float)
    assert (result.ok, result.status, result.reason, result.shape) == (True, "ok", "", ())
    assert abs(result.price - black_scholes(100)) <= result.error <= 1e-8
    assert result.delta == pytest.approx(normal_cdf(0.1))
    with pytest.raises(AttributeError, match="no figure 'delta'; this result has price, error"):
        _ = price().delta


def test_a_list_of_greeks_gives_only_those():
    some, full = price(greeks=["gamma", "vega"]), price(greeks=True)
    assert some.to_table().dtype.names == ("price", "error", "gamma", "vega", "status")
    assert (some.gamma, some.vega) == pytest.approx((full.gamma, full.vega))
    assert price(greeks=[]).to_table().dtype.names == ("price", "error", "status")
    with pytest.raises(ValueError, match="'vanna': expected one of delta, gamma"):
        price(greeks=("delta", "vanna"))
    with pytest.raises(ValueError, match="expected True or False, or a list of names"):
        price(greeks="delta")


@pytest.mark.parametrize("greeks", [False, True])
def test_arrays_broadcast_on_either_path(greeks):
    strike, maturity = np.linspace(60, 140, 5), np.array([[0.5], [30.0]])
    sigma, sign = np.array([0.1, 0.3, 2.5]).reshape(3, 1, 1), np.array([1, -1, 1, 1, -1])
    arrays = {"strike": strike, "maturity": maturity, "sigma": sigma}
    contract = np.where(sign > 0, "call", "P")
    result = price(model="black-scholes", contract=contract, rate="3%", greeks=greeks, **arrays)
    assert result.shape == result.ok.shape == result.status.shape == (3, 2, 5)
    expected = black_scholes(rate=0.03, sign=sign, **arrays)
    assert (abs(result.price - expected) <= result.error + 1e-13).all()


def test_many_rows_each_with_its_own_inputs():
    ranges = {"sigma": (0.05, 0.8), "maturity": (0.02, 3), "strike": (50, 150), "spot": (90, 110)}
    rng = np.random.default_rng(1)
    arrays = {name: rng.uniform(*ends, 70_000) for name, ends in ranges.items()}
    result = price(model="black-scholes", **arrays)
    assert (abs(result.price - black_scholes(**arrays)) <= result.error + 1e-13).all()
    assert (price(model="black-scholes", threads=1, **arrays).price == result.price).all()


GRID = np.arange(88.0, 112.0, 2).reshape(3, 4)
UNALIGNED = np.frombuffer(b"\0" + GRID.tobytes(), offset=1)


@pytest.mark.parametrize(
    "strike",
    [
        *(GRID.T, GRID[::-1, ::2], np.broadcast_to(GRID[0], (2, 4)), UNALIGNED, np.empty((0, 3))),
        *(GRID.astype(kind) for kind in (">f8", "f4", "u1", object, str)),
        *(GRID.tolist(), range(90, 93), [90, "95.5"], np.array(90.0), np.int32(90)),
    ],
)
def test_any_layout_and_type_of_array(strike):
    plain = np.array(strike, dtype=float)
    result = price(strike=strike)
    assert result.shape == plain.shape
    assert not plain.size or np.allclose(result.price, black_scholes(plain), rtol=0, atol=1e-8)


def test_arrays_are_neither_copied_nor_expanded():
    strike = np.linspace(50, 150, 100_000)
    tracemalloc.start()
    result = price(strike=strike, maturity=np.array([[1.0], [2.0]]))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.price.nbytes == 2 * strike.nbytes > 20 * peak


def test_every_parameter_of_every_model_may_be_an_array():
    table = legendre.models()
    for name in sorted({name for name in table.model.tolist() if not name.startswith("@")}):
        # A value that no parameter takes shows that its array was read as that parameter.
        names = legendre.models(name).parameter.tolist()
        for own in names:
            values = {**dict.fromkeys(names, [0.5]), own: [np.inf]}
            with pytest.warns(LegendreWarning):
                status = price(model=name, **values).status[0]
            assert status.startswith((f"{own} is 'inf'", "vol is 'inf'")), (name, own, status)


def test_parameters_fill_composed_models():
    whole = f"{HESTON} + merton sigma=0 lambda=2 mu=-0.1 gamma=0.1 + {HESTON}"
    partial = whole.replace("lambda=2", "").removesuffix("rho=-0.7")
    result = price(model=partial, lambda_=[1, 2], rho_2=[[0], [-0.7]])
    assert result.price[1, 1] == price(model=whole).price
    assert len(set(result.price.flat)) == 4


def test_dates_and_spans_of_time():
    expected, today = price(maturity=[30 / 365]).price, dt.date(2026, 1, 2)
    for span in ["30d", dt.timedelta(days=30), np.timedelta64(720, "h")]:
        assert price(maturity=[span]).price == expected == price(maturity=span).price
    day = np.datetime64("2026-02-01")
    for expiry in [day, day.astype("M8[ns]"), day.item(), dt.datetime(2026, 2, 1), "1 Feb 2026"]:
        assert price(maturity=None, date=today, expiry=np.array([expiry])).price == expected
    london = dt.datetime(2026, 1, 2, 15, tzinfo=dt.timezone.utc)
    new_york = dt.datetime(2026, 1, 2, 16, tzinfo=dt.timezone(dt.timedelta(hours=-5)))
    result = price(maturity=None, date=london, expiry=new_york)
    assert result.price == pytest.approx(black_scholes(100, 6 / 24 / 365))
    assert price(maturity=np.timedelta64(12, "M")).price == price().price


@pytest.mark.parametrize(
    "inputs",
    [
        {"model": HESTON, "implied_vol": True, "greeks": True, "rel_tol": 1e-9},
        {"exercise": "american", "contract": "put", "rate": 0.05},
        {"exercise": "bermudan", "dates": 4, "contract": "put", "rate": "6m:4% 2y:3%"},
        {"barrier": 80, "knock": "down-out", "dates": 6, "tol": 1e-6},
        {"cash_dividends": "0.5:2"},
        {"start": 0.25, "strike": 1.1},
        {"method": "paper", "degree": 20, "harmonics": 20},
        {"spot": None, "forward": 101, "discount": 0.97},
    ],
)
def test_each_kind_of_contract_is_the_commands(inputs):
    given = {name: value for name, value in (OPTION | inputs).items() if value is not None}
    flags = [f"--{n.replace('_', '-')}" + ("" if v is True else f"={v}") for n, v in given.items()]
    (row,) = command_rows("price", *flags)
    arrays = {n: v if n in ("tol", "rel_tol") or v is True else [v] for n, v in given.items()}
    for result in (legendre.price(**given), legendre.price(**arrays)):
        table = result.to_table()
        assert table.status[0] == row["status"] == "ok"
        for name in set(table.dtype.names) - {"status", "reason"}:
            assert table[name][0] == pytest.approx(float(row[name] or "nan"), 0, 0, nan_ok=True)


def test_a_dict_is_a_curve_and_none_is_no_input():
    assert price(rate={"6m": 0.04, 2: "3%"}).price == price(rate="6m:4% 2y:3%").price
    assert price(cash_dividends={0.5: 2}).price == price(cash_dividends="0.5:2").price
    for rate in ([None, 0.05], np.ma.array([9, 0.05], mask=[True, False])):
        assert np.allclose(price(rate=rate).price, black_scholes(100, rate=np.array([0, 0.05])))


def test_implied_inverts_the_closed_form():
    strike, sigma = np.array([80, 100, 125]), np.array([[0.1], [0.6]])
    market = {"spot": 100, "strike": strike, "maturity": 2, "rate": 0.02}
    prices = black_scholes(sigma=sigma, **market)
    assert np.allclose(legendre.implied(price=prices, **market).implied_vol, sigma, atol=1e-9)
    spread = legendre.implied(bid=prices - 0.01, ask=prices + 0.01, greeks=True, **market)
    assert (spread.bid_vol < sigma).all() and (sigma < spread.ask_vol).all() and spread.vega.all()
    put = {"spot": 100, "strike": 100, "maturity": 1, "rate": 0.05, "contract": "American Put"}
    assert legendre.implied(price=price(**put).price, **put).implied_vol == pytest.approx(0.2, 1e-4)


def test_bad_elements_cost_only_themselves_and_get_one_warning():
    with pytest.warns(LegendreWarning) as caught:
        result = price(strike=[[100], [-1]], rate=[0, np.nan])
    assert [str(warning.message)[:50] for warning in caught] == [
        "3 of 4 rows are not ok; the first is at index (0, "
    ]
    assert caught[0].filename == __file__
    assert result.ok.tolist() == [[True, False], [False, False]]
    assert result.status[0, 1].startswith("rate is 'NaN'") and np.isnan(result.price[1]).all()


@pytest.mark.parametrize(
    ("inputs", "doubt"),
    [
        ({"rate": [5]}, "rate 5 is read as 500%"),
        ({"strike": [1e5]}, "far above the spot"),
        ({"kappa": [1.0]}, "--kappa has no effect"),
        ({"kappa": 1.0}, "--kappa has no effect"),
        ({"sigma": [0.3]}, "has no effect, as the model has sigma=0.2"),
        ({"dates": 12}, "dates has no effect"),
    ],
)
def test_what_is_doubtful_or_has_no_effect_is_pointed_out(inputs, doubt):
    with pytest.warns(LegendreWarning, match=doubt):
        assert doubt in price(**inputs).notes[0]


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"strke": 1}, "price has no keyword strke; did you mean strike?"),
        ({"strike": None}, "price needs --strike"),
        ({"model": "heston"}, "the model lacks a value"),
        ({"strike": [1, 2], "maturity": [1, 2, 3]}, "does not broadcast"),
        ({"strike": np.ones((40_000, 1)), "maturity": np.ones(40_000)}, "the limit is"),
        ({"strike": [[1, 2], [3]]}, "strike is not an array"),
        ({"strike": {90, 100}}, "strike is a set"),
        ({"spot": "90:110:10"}, "one value or an array"),
        ({"spot": True}, "spot is 'true'"),
        ({"spot": 1j}, "spot is '1j'"),
        ({"spot": 10**400}, "spot is '1000"),
        ({"contract": "\ud800"}, "not valid Unicode"),
        ({"exercise": "bermudan"}, "dates is missing"),
        ({"sigma": 0.2, "iv": 0.3}, "iv gives vol a second time"),
        ({"quantity": 2}, "totals=True"),
        ({"tol": "tight"}, "tol is 'tight': expected a number"),
        ({"greeks": "no"}, "expected True or False"),
        ({"threads": 0}, "from 1 to 1024"),
        ({"progress": 1.5}, "progress is 1.5"),
        ({"time_unit": "eons"}, "expected one of hours, days"),
    ],
)
def test_a_bad_argument_is_named(inputs, message):
    with pytest.raises(ValueError, match=message):
        price(**inputs)


@pytest.mark.parametrize("bad", [{"model": "hestn"}, {"strike": -1}, {"tol": 0}, {"knock": "in"}])
def test_the_message_is_the_commands(bad):
    with pytest.raises(ValueError) as caught:
        price(**bad)
    done = command("price", *(f"--{name}={value}" for name, value in (OPTION | bad).items()))
    assert (done.returncode, done.stderr) == (2, f"legendre: {caught.value}\n")


def test_a_result_prints_and_pickles():
    with pytest.warns(LegendreWarning):
        result = price(contract=["call", "<b>"])
    header, first, _ = repr(result).splitlines()
    assert header.split() == ["price", "error", "status"] and first.startswith("7.9655674")
    assert "&lt;b&gt;" in result._repr_html_() and "<b>" not in result._repr_html_()
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert repr(price(strike=np.linspace(50, 150, 1000))).endswith("1,000 rows")
