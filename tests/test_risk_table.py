import numpy as np
import pytest
from numpy.testing import assert_allclose

import survlab as sl
from survlab.columns import Labels
from survlab.risk_table import number_at_risk


def by_definition(data, weights, times):
    at = times[:, np.newaxis]
    entry = -1 if data.entry is None else data.entry
    at_risk = ((entry < at) & (at <= data.time)) @ weights
    return at_risk, ((data.time == at) & data.event) @ weights


@pytest.mark.parametrize("seed", range(30))
def test_counts_follow_the_definition(seed):
    rng = np.random.default_rng(seed)
    time = rng.integers(1, 8, 20) + rng.random(20) * (seed % 2)
    data = sl.Lifetimes(
        time,
        rng.random(20) < 0.6,
        group=rng.integers(0, 3, 20),
        count=rng.integers(0, 3, 20) if seed % 3 == 0 else None,
        entry=np.floor(time * rng.random(20)) if seed % 5 < 2 else None,
    )
    pooled = sl.count_at_risk(data)
    expected = by_definition(data, data.count, pooled.time)
    assert_allclose([pooled.at_risk, pooled.failed], expected)
    assert_allclose(number_at_risk(data, pooled.time), expected[0])

    split = sl.count_at_risk(data, split=data.group_labels)
    for row, group in enumerate(data.groups):
        expected = by_definition(data, data.count * (data.group == group), split.time)
        assert_allclose([split.at_risk[row], split.failed[row]], expected)

    weights = rng.random((3, 20))
    weighted = sl.count_at_risk(data, weights=weights)
    for row in range(3):
        expected = by_definition(data, weights[row], weighted.time)
        assert_allclose([weighted.at_risk[row], weighted.failed[row]], expected, atol=1e-12)


def test_the_number_at_risk_between_entries_is_exactly_0():
    data = sl.Lifetimes([1, 7, 6, 5], entry=[0, 2, 3, 4], count=[1, 0.1, 0.2, 0.3])
    assert number_at_risk(data, [-1, 0, 1.5, 8]).tolist() == [pytest.approx(1)] * 2 + [0, 0]


def test_an_entry_tied_by_round_off_is_not_yet_at_risk():
    data = sl.Lifetimes([0.1 + 0.2, 1], entry=[0, 0.3])
    assert sl.count_at_risk(data).at_risk.tolist() == [1, 1]


def test_fractional_weights_empty_the_risk_set_exactly():
    data = sl.Lifetimes([1, 3, 4], entry=[0, 2, 2], count=[0.1, 0.2, 0.7])
    assert sl.kaplan_meier(data)(1) == 0


@pytest.mark.parametrize(
    ("time", "count", "last"),
    [
        ([0, 0], None, 0),
        ([0.1 + 0.2, 0.3, 0.1], None, 0.3),
        (1 + 7e-13 * np.arange(50), None, 1),
        ([2, 9, 5], [1, 0, 2], 5),
    ],
)
def test_the_last_time_is_that_of_the_last_tie_with_any_units(time, count, last):
    km = sl.kaplan_meier(sl.Lifetimes(time, count=count))
    assert km.risk.time[-1] == last == pytest.approx(km.last_time, rel=1e-10)


def test_minus_zero_sorts_as_zero():
    assert sl.count_at_risk(sl.Lifetimes([1, -0.0, 0.0])).at_risk.tolist() == [3, 1]


ROWS = 2000
LONG = {
    "continuous": lambda rng: rng.exponential(365, ROWS),
    "whole days from 0": lambda rng: np.floor(rng.exponential(365, ROWS)),
    "one time": lambda rng: np.full(ROWS, 7.0),
    "all zero": lambda rng: np.zeros(ROWS),
    "a closing date": lambda rng: np.minimum(rng.exponential(365, ROWS), 40),
    "in order": lambda rng: np.arange(ROWS) / 7,
    "backwards": lambda rng: np.arange(ROWS)[::-1] / 7,
    "two tight clusters": lambda rng: rng.choice([1, 1e6], ROWS) + rng.integers(0, 999, ROWS) / 1e4,
    "every magnitude": lambda rng: np.append([0, 5e-324], 10 ** rng.uniform(-300, 300, ROWS - 2)),
}


@pytest.mark.parametrize("failures_only", [False, True])
@pytest.mark.parametrize("labels", [0, 3, 20])
@pytest.mark.parametrize("shape", LONG)
def test_long_data_are_counted_as_a_plain_search_counts_them(shape, labels, failures_only):
    rng = np.random.default_rng(3)
    time, event = LONG[shape](rng), rng.random(ROWS) < 0.6
    codes = rng.integers(-1, labels, ROWS)
    split = Labels(tuple(range(labels)), codes) if labels else None
    table = sl.count_at_risk(sl.Lifetimes(time, event), split=split, failures_only=failures_only)

    members = [codes == code for code in range(labels)] or [np.ones(ROWS, dtype=bool)]
    times = np.unique(time[event & np.any(members, axis=0)] if failures_only else time)

    def from_and_at(rows):
        ordered = np.sort(time[rows])
        below, through = (np.searchsorted(ordered, times, side) for side in ("left", "right"))
        return len(ordered) - below, through - below

    assert np.array_equal(table.time, times)
    for line, member in list(enumerate(members))[:: max(labels // 2, 1)]:
        at_risk, failed, censored = (
            np.atleast_2d(column)[line] for column in (table.at_risk, table.failed, table.censored)
        )
        assert np.array_equal(at_risk, from_and_at(member)[0])
        assert np.array_equal(failed, from_and_at(member & event)[1])
        assert np.array_equal(censored, from_and_at(member & ~event)[1])


def test_times_that_differ_by_round_off_are_tied():
    table = sl.count_at_risk(sl.Lifetimes([3, 2, 1, np.nextafter(2, 0)]))
    assert table.failed.tolist() == [1, 2, 1]


THREE = sl.Lifetimes([1, 2, 3], group=["a", "b", "a"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"split": ["a", "b", "a"]}, "split is a list"),
        ({"split": "group"}, "group_labels"),
        ({"split": THREE.subset([0, 1]).group_labels}, "split has 2"),
        ({"split": THREE.group_labels, "weights": np.ones((5, 3))}, "both given"),
        ({"weights": np.ones((2, 4))}, "shape"),
        ({"weights": 2}, "shape"),
        ({"weights": "count"}, "Give a number"),
        ({"weights": [1, -1, 1]}, "negative"),
        ({"weights": [1, np.inf, 1]}, "infinite"),
        ({"weights": [1, np.nan, 1]}, "missing"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(sl.DataError, match=message):
        sl.count_at_risk(THREE, **options)
