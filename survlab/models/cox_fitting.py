"""From lifetimes to a Cox model's risk sets, and the climb to its partial likelihood's peak."""

from collections.abc import Hashable, Sequence

import numpy as np
import pandas as pd
from scipy import linalg

from ..arrays import Floats, Integers, Values
from ..errors import DataError
from ..formulas import cox as formulas
from ..formulas.risk_sets import is_new_time
from ..lifetimes import Lifetimes
from .design import Design

TIES = {"efron": formulas.efron_ties, "breslow": formulas.breslow_ties}
MAX_COUNTED_FAILURES = 2_000_000  # Efron's likelihood has a factor for each
_NEWTON_STEPS, _HALVINGS = 60, 30
_SETTLED = 1e-7  # the last step, on columns of variance 1
_NO_INFORMATION = 1e-10
_LEVEL = 1e-5  # a climb that promises less than this has levelled off


def covariates_and_group(data: Lifetimes) -> pd.DataFrame:
    """The covariates and, as "group", any groups. The first group is the baseline."""
    table = pd.DataFrame(index=range(len(data))) if data.covariates is None else data.covariates
    if data.group_labels is None:
        return table
    if "group" in table:
        raise DataError("The data have groups, and a covariate named 'group'. Rename it.")
    names = pd.Index(data.groups, dtype=object)
    return table.assign(group=pd.Categorical.from_codes(data.group_labels.codes, names))


def number_strata(table: pd.DataFrame, strata: Sequence[Hashable]) -> Integers:
    """Each row's stratum, from 0: one for each combination of the named columns' values."""
    for name in strata:
        if not isinstance(name, Hashable) or name not in table:
            fix = "Values go in Lifetimes(..., covariates=table)."
            raise DataError(f"strata takes names from {list(table)}, but has {name!r}. {fix}")
    if not strata:
        return np.zeros(len(table), dtype=np.intp)
    return table.groupby(list(strata), observed=True, sort=False).ngroup().to_numpy()


def lay_out(data: Lifetimes, ties: str = "efron", stratum: Integers | int = 0) -> formulas.RiskSets:
    """Number the failure times of each stratum, and find those at which each row is at risk."""
    if not data.event.any():
        raise DataError("No unit failed, so there is no hazard to compare. A failure is needed.")
    if ties == "efron":
        data.require_whole_counts("Efron's rule for ties, unlike ties='breslow',")
        if data.n_failed > max(MAX_COUNTED_FAILURES, len(data)):
            raise DataError("The counts hold too many failures for Efron. Use ties='breslow'.")
    # One whole number for each stratum and distinct time puts them all in a single order.
    times = data.time if data.entry is None else np.append(data.time, data.entry)
    order, ranks = np.argsort(times), np.empty(len(times), dtype=np.intp)
    ranks[order] = np.cumsum(is_new_time(times[order]))
    origin = np.broadcast_to(stratum * (len(times) + 1), len(data))
    exits = origin + ranks[: len(data)]
    entries = origin if data.entry is None else origin + ranks[len(data) :]
    origins = np.unique(origin)
    marks = np.union1d(origins, exits[data.event])
    entered, left = (np.searchsorted(marks, keys, side="right") - 1 for keys in (entries, exits))
    strata = np.append(np.searchsorted(marks, origins[1:]), len(marks))
    failures = np.bincount(left, data.count * data.event, len(marks))
    return formulas.RiskSets(entered, left, data.event, data.count, strata, *TIES[ties](failures))


def climb(sets: formulas.RiskSets, x: Floats, design: Design) -> tuple[Floats, Values]:
    """Newton's method from β = 0. Gives the peak, and the inverse of the information there."""
    beta = np.zeros(len(x))
    U, information = formulas.score_and_information(sets, x, beta)
    _require_contrast(information / sets.d.sum(), design.names[1:])
    at_zero, height = information, formulas.log_partial_likelihood(sets, x, beta)
    least_gain = np.inf
    with np.errstate(all="ignore"):  # a step too far overflows, and is halved
        for _ in range(_NEWTON_STEPS):
            step = np.linalg.solve(information, U)
            if np.all(np.abs(step) < _SETTLED):
                beta = beta + step
                return beta, np.linalg.inv(formulas.score_and_information(sets, x, beta)[1])
            least_gain = min(least_gain, float(U @ step))
            for _ in range(_HALVINGS):
                reached = formulas.log_partial_likelihood(sets, x, beta + step)
                if height - 1e-10 * (1 + abs(height)) <= reached < np.inf:
                    break
                step = step / 2
            U, curvature = formulas.score_and_information(sets, x, beta + step)
            # On a ridge that climbs for ever, the curvature dies away while the steps stay long.
            if not np.isfinite(curvature).all():
                break
            if linalg.eigvalsh(curvature, at_zero)[0] < _NO_INFORMATION:
                break
            beta, height, information = beta + step, reached, curvature
    if least_gain < _LEVEL:
        raise DataError(_why_infinite(design, beta, at_zero, information))
    raise DataError(
        f"A coefficient among {design.names[1:]} is infinite, or the hazards that it gives are too "
        "far apart to compute. Look for a covariate that puts the failures in perfect order, that "
        "grows with time itself, or that holds a wild value, such as 9999 for missing."
    )


def _require_contrast(information: Floats, names: list[str]) -> None:
    """Only differences within a risk set count, so each column must bring some of its own."""
    for size, name in enumerate(names, start=1):
        if np.linalg.eigvalsh(information[:size, :size])[0] < _NO_INFORMATION:
            others = f", or is collinear with {names[: size - 1]}" if size > 1 else ""
            raise DataError(
                f"Among the units at risk at each failure, {name!r} never varies{others}. Its "
                "effect cannot be told apart from the baseline hazard or the strata. Leave it out."
            )


def _why_infinite(design: Design, beta: Floats, at_zero: Floats, information: Floats) -> str:
    """Name the coefficients whose variances have grown most on the way."""
    units = design.rotation
    before, after = (np.diag(units @ np.linalg.solve(m, units.T)) for m in (at_zero, information))
    growth = after / before
    running = [
        f"{name!r} runs to {'+' if value > 0 else '−'}∞"
        for name, value, grown in zip(design.names[1:], units @ beta, growth, strict=True)
        if grown >= growth.max() / 100
    ]
    return (
        "No finite Cox estimate exists: the partial likelihood keeps rising as the coefficient of "
        f"{' and that of '.join(running)}. A coefficient is infinite when a level has no failures, "
        "or when the covariates put the failures in perfect order. Merge levels, or leave a "
        "covariate out. The logrank test can still compare groups."
    )
