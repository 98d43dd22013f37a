"""Models, and their densities."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._display import Plot, Table, as_html, paragraph, table_of_rows
from ._keywords import documented
from ._notes import tell, warn
from ._result import Figures


class Model(str):
    """A valid model of one asset or of two, with all its parameters.

    It is its own model string, so it serves wherever one does, the cells of a data frame included.

    >>> model = Model("heston", v0=0.04, kappa=1.5, theta=0.04, xi=0.3, rho=-0.7)
    >>> Model(model, rho=0)
    Model('heston v0=0.04 kappa=1.5 theta=0.04 xi=0.3 rho=0')

    The first argument is a name, a model string or the path of a saved fit. A keyword gives or
    replaces a parameter; write `lambda_` for `lambda`.
    """

    def __new__(cls, model: str | os.PathLike[str], /, **parameters: float) -> Model:
        """Raises ValueError if a parameter is missing, unknown or out of its range."""
        values = {}
        for name, value in parameters.items():
            try:
                values[name.removesuffix("_")] = float(value)
            except (TypeError, ValueError):
                raise ValueError(f"{name} is {value!r}: expected a number") from None
        text, _, _, notes = _native.read_model(os.fsdecode(model), values)
        tell(notes)
        return super().__new__(cls, text)

    @property
    def name(self) -> str:
        """The name of its family, such as `heston` or `heston + kou`."""
        return self._description[0]

    @property
    def parameters(self) -> Mapping[str, float]:
        """The value of each parameter. A name that occurs twice is numbered, as `kappa_2` is."""
        return MappingProxyType(self._description[1])

    def plot(self, maturity: float | str = 1.0, **keywords: Any) -> Plot:
        """Its density and distribution function at a maturity. Keywords are those of `density`."""
        return _draw(None, {"model": self, "maturity": maturity, **keywords})

    @cached_property
    def _description(self) -> tuple[str, dict[str, float]]:
        _, name, values, _ = _native.read_model(self, {})
        return name, dict(values)

    def __reduce__(self) -> tuple[type[Model], tuple[str]]:
        return type(self), (str(self),)

    def __repr__(self) -> str:
        return f"Model({str(self)!r})"

    def _repr_html_(self) -> str:
        about = models(self)
        values = np.array(list(self.parameters.values()))
        columns = {"parameter": about["parameter"], "value": values}
        columns |= {name: about[name] for name in ("range", "meaning")}
        return paragraph(self.name) + as_html(columns)


def models(name: str | None = None) -> Table:
    """A row for each parameter of every model and clock: its range, and what it means.

    `name` chooses one of them, or a composition such as `heston + kou`.
    """
    return table_of_rows(*_native.models(name))


class Density(Figures):
    """What `density` gives. Each figure has the shape of `at`."""

    if TYPE_CHECKING:
        x: Any
        """The values of ln(S_T/S_0)."""
        pdf: Any
        """The density. It is NaN where it is unbounded."""
        cdf: Any
        """The distribution function."""
        pdf_error: Any
        """How far `pdf` may be from the exact one."""
        cdf_error: Any
        """How far `cdf` may be."""

    _request: tuple[Any, dict[str, Any]]

    def plot(self) -> Plot:
        """The density beside the distribution function."""
        return _draw(*self._request)


@documented
def density(**keywords: Any) -> Density:
    """Tabulates the density and the distribution function of x = ln(S_T/S_0).

    >>> round(density(model="black-scholes sigma=0.2", maturity=1, at=-0.02).cdf, 8)
    0.5

    Without `at`, it chooses a grid that covers all but the far tails.
    """
    at = keywords.pop("at", None)
    try:
        xs = None if at is None else np.array(at, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"at is {at!r}: expected a number or an array of numbers") from None
    keywords["model"] = model_of(keywords.get("model"))
    flat = None if xs is None else xs.ravel()
    (columns, *rest), _ = _native.density("density", keywords, flat, False)
    if xs is not None:
        columns = {n: a.reshape(xs.shape) if xs.ndim else a.item() for n, a in columns.items()}
    result = Density(columns, *rest)  # type: ignore[arg-type]
    result._request = flat, keywords
    return result


def _draw(at: Any, keywords: dict[str, Any]) -> Plot:
    return Plot(_native.density("density", keywords, at, True)[1] or "")


def model_of(value: Any) -> Any:
    """The model of a fit, and anything else as it is."""
    if not hasattr(value, "_saved"):
        return value
    if not value.converged:
        warn("the fit given as the model did not converge, so its model may not match the quotes")
    return value.model
