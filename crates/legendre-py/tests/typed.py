"""A user's program, for mypy: the stubs accept what is right, and each ignore marks a refusal."""

import datetime as dt
from pathlib import Path

import numpy as np

import legendre

fit: legendre.Fit = legendre.calibrate(Path("chain.csv"), model="heston", bound={"xi": (None, 2)})
best: legendre.Fit = legendre.calibrate("chain.csv", model=["heston", fit], local=False).best
result: legendre.Result = legendre.price(
    model=fit,
    strike=np.linspace(50, 150, 101),
    expiry=[dt.date(2027, 1, 1)],
    contract=["call", "put"],
    rate={"6m": 0.04},
    kappa_2=[[1.0], [2.0]],
    greeks=True,
    progress=lambda done, total: print(done),
)
columns: dict[str, list[float]] = legendre.price_book({"strike": [1.0]}, model=fit.model, spot=1)
table: legendre.Table = legendre.price_book("book.csv", totals=True, by="desk", greeks=["delta"])
plot: legendre.Plot = legendre.density(model=fit, maturity="1y", at=[0.0]).plot()

legendre.price(greeks="yes")  # type: ignore[arg-type]
legendre.implied(model="heston")  # type: ignore[call-arg]
legendre.calibrate("chain.csv")  # type: ignore[call-overload]
