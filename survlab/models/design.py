"""Covariates as the rows x of a design matrix, for the data and for predictions."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..arrays import Flags, Floats, as_floats, frozen
from ..columns import refuse_rows
from ..display.text import number
from ..errors import DataError
from ..report.models import describe_setting as describe_setting

Names: TypeAlias = str | Iterable[Hashable] | None
Setting: TypeAlias = Mapping[Any, Any] | None
MAX_LEVELS = 100
_COLLINEAR = 1e-8


@dataclass(frozen=True)
class NumericTerm:
    """A covariate that enters as it is, or as its logarithm. It was seen from `low` to `high`."""

    covariate: Hashable
    logged: bool
    low: float
    high: float

    @property
    def names(self) -> list[str]:
        return [f"log({self.covariate})" if self.logged else str(self.covariate)]

    def columns(self, values: Any) -> list[Floats]:
        x = as_floats(values, f"The covariate {self.covariate!r}")
        if np.isinf(x).any() or (self.logged and (x <= 0).any()):
            needed = "a finite value above 0" if self.logged else "a finite value"
            raise DataError(f"{self.names[0]} is undefined at {values!r}. Give {needed}.")
        return [np.log(x) if self.logged else x]

    def outside(self, values: Any) -> str:
        x = as_floats(values, f"The covariate {self.covariate!r}")
        beyond = np.unique(x[(x < self.low) | (x > self.high)])
        if len(beyond) == 0:
            return ""
        where = f"from {number(x.min(), 7)} to {number(x.max(), 7)} goes"
        where = f"= {number(beyond[0], 7)} lies" if len(beyond) == 1 else where
        seen = f"{number(self.low, 7)} to {number(self.high, 7)}"
        return f"{self.covariate} {where} outside the data's range, {seen}"


@dataclass(frozen=True)
class CategoricalTerm:
    """One column of 0 and 1 for each level but the first, which is the baseline."""

    covariate: Hashable
    levels: tuple[Hashable, ...]

    @property
    def names(self) -> list[str]:
        return [f"{self.covariate}[{level}]" for level in self.levels[1:]]

    def columns(self, values: Any) -> list[Floats]:
        labels = np.asarray(values, dtype=object)
        codes = pd.Index(self.levels, dtype=object).get_indexer(labels.ravel())
        if (codes < 0).any():
            raise DataError(
                f"The covariate {self.covariate!r} was never {labels.ravel()[codes < 0][0]!r} in "
                f"the data. Choose from {list(self.levels)}."
            )
        return [1.0 * (codes == code).reshape(labels.shape) for code in range(1, len(self.levels))]

    def outside(self, values: Any) -> str:
        return ""


Term: TypeAlias = NumericTerm | CategoricalTerm


@frozen
class Design:
    """The terms of a model, and a change of axes that makes their columns easy to compute with.

    Standard columns are centred, uncorrelated and of variance 1, whatever the covariates' units.
    """

    terms: tuple[Term, ...]
    centre: Floats
    rotation: Floats

    @property
    def names(self) -> list[str]:
        return ["intercept", *(name for term in self.terms for name in term.names)]

    @property
    def covariates(self) -> list[Hashable]:
        return list(dict.fromkeys(term.covariate for term in self.terms))

    def standard_rows(self, values: Mapping[Any, Any]) -> Floats:
        """A row for each setting of the covariates, along a new last axis. It starts with 1."""
        x = (_stack(self.terms, values) - self.centre) @ self.rotation
        return np.concatenate([np.ones((*x.shape[:-1], 1)), x], axis=-1)

    def rows_at(self, at: Setting) -> Floats:
        return self.standard_rows(self.checked(at))

    def to_given_units(self) -> Floats:
        """The matrix that turns coefficients of standard columns into those of the covariates."""
        matrix = np.eye(len(self.names))
        matrix[0, 1:] = -self.centre @ self.rotation
        matrix[1:, 1:] = self.rotation
        return matrix

    def checked(self, at: Setting) -> dict[Any, Any]:
        """`at` as a dict with a value for every covariate of the model, and for no other."""
        given = as_setting(at)
        unknown = [name for name in given if name not in self.covariates]
        if unknown:
            known = f"Its covariates are {self.covariates}." if self.terms else "It has none."
            raise DataError(f"at names {unknown[0]!r}, which is no covariate of the model. {known}")
        if len(given) < len(self.covariates):
            example = ", ".join(f"{name!r}: ..." for name in self.covariates)
            raise DataError(f"A prediction needs a value for each covariate: at={{{example}}}.")
        return given

    def extrapolation(self, at: Setting) -> str:
        given = self.checked(at)
        found = dict.fromkeys(term.outside(given[term.covariate]) for term in self.terms)
        outside = "; ".join(filter(None, found))
        return outside and f"Extrapolation: {outside}."


def as_setting(at: Setting) -> dict[Any, Any]:
    if at is not None and not hasattr(at, "keys"):
        raise DataError(f"at is {at!r}. Give a dict, such as {{'voltage': 200}}.")
    return {} if at is None else dict(at)


def as_names(given: Names, argument: str) -> tuple[Hashable, ...]:
    if isinstance(given, Mapping | pd.DataFrame) or not isinstance(given, Iterable | None):
        fix = "Their values go in Lifetimes(..., covariates=table)."
        raise DataError(f"{argument} takes a list of names, such as ['voltage']. {fix}")
    return () if given is None else (given,) if isinstance(given, str) else tuple(given)


def build_design(
    table: pd.DataFrame | None, covariates: Names, used: Flags
) -> tuple[Design, Floats]:
    """The design for the named covariates, and the standard rows of the units that are used."""
    table = pd.DataFrame() if table is None else table
    terms = tuple(_term(table, name, used) for name in as_names(covariates, "covariates"))
    if not terms:
        return Design((), np.empty(0), np.empty((0, 0))), np.ones((used.sum(), 1))

    values = {term.covariate: table[term.covariate].to_numpy()[used] for term in terms}
    x = _stack(terms, values)
    centre, span = x.mean(axis=0), np.ptp(x, axis=0)
    triangle = np.asarray(np.linalg.qr((x - centre) / span / np.sqrt(len(x)), mode="r"))
    names = [name for term in terms for name in term.names]
    for position, name in enumerate(names):
        if position >= len(triangle) or abs(triangle[position, position]) < _COLLINEAR:
            shares = np.linalg.lstsq(triangle[:, :position], triangle[:, position])[0]
            others = [names[i] for i in np.flatnonzero(np.abs(shares) > 1e-6)]
            raise DataError(
                f"In these data {name!r} follows exactly from {others}, so their "
                "effects cannot be told apart. Leave one of them out."
            )
    # QR leaves its signs open. Fixing them makes seeded draws the same on every machine.
    triangle *= np.sign(np.diag(triangle))[:, None]
    design = Design(terms, centre, np.linalg.inv(triangle) / span[:, None])
    return design, design.standard_rows(values)


def _term(table: pd.DataFrame, name: Hashable, used: Flags) -> Term:
    known = list(table.columns)
    inside_log = None if name in known else re.fullmatch(r"log\((.+)\)", str(name))
    covariate = inside_log[1] if inside_log else name
    if covariate not in known:
        fix = f"Choose from {known}." if known else "Give Lifetimes(..., covariates=table) first."
        raise DataError(f"The data have no covariate {covariate!r}. {fix}")
    if name in ("intercept", "log sigma", "log shape"):
        raise DataError(f"{name!r} is the name of a parameter. Rename that covariate.")
    column = table[covariate].infer_objects()
    seen = column[used]
    label = f"covariate {covariate!r}"
    if (seen == seen.iloc[0]).all():
        raise DataError(f"The {label} never varies, so it has no effect to find. Leave it out.")
    if column.dtype.kind in "mMc":
        raise DataError(f"The {label} holds {column.dtype} values. Give real numbers or labels.")
    if column.dtype.kind in "biuf":
        if inside_log:
            x = column.to_numpy(float)
            refuse_rows(label, used & (x <= 0), x, "has no logarithm", "Give values above 0.")
        return NumericTerm(covariate, bool(inside_log), float(seen.min()), float(seen.max()))
    if inside_log:
        raise DataError(f"The {label} holds labels, which have no logarithm. Name it without log.")
    if isinstance(column.dtype, pd.CategoricalDtype):
        levels = list(seen.cat.remove_unused_categories().cat.categories)
    else:
        levels = sorted(seen.unique(), key=str)
    if len(levels) > MAX_LEVELS:
        raise DataError(
            f"The {label} holds {len(levels)} different labels; the limit is {MAX_LEVELS}. "
            "If they are numbers stored as text, convert them with pandas.to_numeric."
        )
    return CategoricalTerm(covariate, tuple(levels))


def _stack(terms: Sequence[Term], values: Mapping[Any, Any]) -> Floats:
    columns = [column for term in terms for column in term.columns(values[term.covariate])]
    if not columns:
        return np.empty(0)
    try:
        return np.stack(np.broadcast_arrays(*columns), axis=-1)
    except ValueError:
        raise DataError("The arrays in at differ in length. Give them one length.") from None
