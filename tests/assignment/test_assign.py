import itertools
import math
import os
import signal
import sys
import threading

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csr_array

import graphkin as gk
from graphkin._kernels import _isa

METHODS = ["auto", "vj-imp", "vj-org"]
INF = math.inf


def scipy_cost(substitute, delete, insert):
    """The optimum of the square matrix, or None if it has none."""
    n, m = substitute.shape
    square = np.full((n + m, n + m), INF)
    square[:n, :m], square[n:, m:] = substitute, 0
    square[range(n), range(m, m + n)] = delete
    square[range(n, n + m), range(m)] = insert
    try:
        return square[linear_sum_assignment(square)].sum()
    except ValueError:
        return None


def brute_force_cost(substitute, delete, insert):
    n, m = substitute.shape
    best = INF
    for columns in set(itertools.permutations([*range(m), *[-1] * n], n)):
        cost = sum(delete[i] if j < 0 else substitute[i, j] for i, j in enumerate(columns))
        best = min(best, cost + sum(insert[j] for j in range(m) if j not in columns))
    return best if best < INF else None


def assert_proved(result, substitute, delete, insert):
    """The matching costs what it says, and its duals show that none costs less."""
    u, v = result.row_duals, result.column_duals
    finite = np.concatenate([a[np.isfinite(a)] for a in (substitute, delete, insert)])
    slack = 0 if (finite == finite.round()).all() else 1e-9
    rows = np.flatnonzero(result.columns >= 0)
    assert (result.rows[result.columns[rows]] == rows).all()
    assert np.count_nonzero(result.rows >= 0) == len(rows)
    paid = substitute[rows, result.columns[rows]].sum()
    paid += delete[result.columns < 0].sum() + insert[result.rows < 0].sum()
    assert abs(result.cost - paid) <= slack
    assert abs(result.cost - u.sum() - v.sum()) <= slack * 10
    assert (u[:, None] + v <= substitute + slack).all()
    assert (u <= delete + slack).all()
    assert (v <= insert + slack).all()


def forbidding(rng, shape, share):
    return np.where(rng.random(shape) < share, INF, rng.integers(-5, 50, shape))


DRAWS = {
    "real": lambda rng, shape: rng.random(shape),
    "tenths": lambda rng, shape: rng.integers(0, 30, shape) / 10,
    "tied": lambda rng, shape: rng.integers(0, 3, shape) * 1.0,
    "wide": lambda rng, shape: rng.integers(1, 100_000, shape) * 1.0,
    "negative": lambda rng, shape: rng.integers(-50, 50, shape) * 1.0,
    "huge": lambda rng, shape: 1e12 + rng.integers(0, 100, shape),
    "two scales": lambda rng, shape: rng.integers(0, 9, shape) + 1e9 * rng.integers(0, 2, shape),
    "some infinite": lambda rng, shape: forbidding(rng, shape, 0.4),
    "most infinite": lambda rng, shape: forbidding(rng, shape, 0.97),
}


def draw(kind, rng, n, m):
    return [DRAWS[kind](rng, shape) for shape in [(n, m), n, m]]


def structured(kind, rng, n, m):
    """Matrices whose cheapest entries say little about the optimum."""
    a, b = rng.integers(0, 300, n), rng.integers(0, 300, m)
    if kind == "product":
        return np.outer(a, b) * 1.0
    if kind == "line":
        return np.abs(a[:, None] - b / 2)
    if kind == "plane":
        return np.abs((a + 300j * rng.random(n))[:, None] - (b + 300j * rng.random(m)))
    if kind == "equal rows":
        return rng.integers(0, 20, (6, 9))[a % 6][:, b % 9] * 1.0
    if kind == "striped":
        return rng.integers(0, 500, (n, m)) + 1000.0 * (np.arange(m) % 16 > a[:, None] % 3)
    return np.where(np.abs(a[:, None] - b) < 40, rng.integers(0, 99, (n, m)), INF)


def check(costs, expected, method="auto"):
    if expected is None:
        with pytest.raises(gk.InputError, match="no assignment has a finite cost"):
            gk.assign(*costs, method=method)
    else:
        result = gk.assign(*costs, method=method)
        assert result.cost == pytest.approx(expected, rel=0, abs=1e-8)
        assert_proved(result, *costs)


@pytest.mark.parametrize("kind", DRAWS)
def test_equals_brute_force(kind):
    rng = np.random.default_rng(1)
    for n, m in list(itertools.product(range(4), repeat=2)) * 4:
        costs = draw(kind, rng, n, m)
        expected = brute_force_cost(*costs)
        for method in METHODS:
            check(costs, expected, method)


@pytest.mark.parametrize("kind", DRAWS)
def test_equals_scipy(kind, each_isa):
    rng = np.random.default_rng(2)
    for _ in range(25):
        costs = draw(kind, rng, *rng.integers(1, 80, 2))
        expected = scipy_cost(*costs)
        for method in METHODS:
            check(costs, expected, method)


@pytest.mark.parametrize("shape", [(260, 260), (257, 391), (391, 257)])
@pytest.mark.parametrize(
    "kind", [*DRAWS, "product", "line", "plane", "equal rows", "striped", "banded"]
)
def test_large_matrices_are_solved_alike_on_every_instruction_set(kind, shape):
    rng = np.random.default_rng(3)
    n, m = shape
    if kind in DRAWS:
        costs = draw(kind, rng, n, m)
    else:
        costs = structured(kind, rng, n, m), rng.integers(0, 300, n), rng.integers(0, 300, m)
    plain = costs[0], np.full(n, INF if n <= m else 0), np.full(m, 0 if n <= m else INF)
    for problem in (costs, plain):
        expected = scipy_cost(*problem)
        check(problem, expected)
        if expected is not None:
            results = []
            for isa in _isa.available():
                with _isa.limited_to(isa):
                    results.append(gk.assign(*problem).to_dict())
            assert all(result == results[0] for result in results)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("shape", [(7, 7), (5, 12), (12, 5), (0, 3), (3, 0), (0, 0)])
def test_without_deletion_the_shorter_side_is_matched(method, shape):
    matrix = np.random.default_rng(4).integers(-20, 20, shape)
    result = gk.assign(matrix, method=method)
    assert result.cost == matrix[linear_sum_assignment(matrix)].sum()
    assert np.count_nonzero(result.columns >= 0) == min(shape)


@pytest.mark.parametrize("dtype", ["f8", "f4", "f2", "i8", "i4", "u1", "u8", ">f8", "?", "O"])
def test_any_type_and_layout(dtype, each_isa):
    matrix, delete, insert = (
        np.random.default_rng(5).integers(0, 99, shape).astype(dtype)
        for shape in [(21, 34), 21, 34]
    )
    reals = [array.astype(float) for array in (matrix, delete, insert)]
    for layout in (matrix, np.asfortranarray(matrix), matrix.repeat(2, 1)[:, ::2]):
        assert_proved(gk.assign(layout, delete, insert), *reals)


def test_short_forms():
    assert gk.assign([[5, 9], [9, 1]], 1, 2).cost == 4
    assert gk.assign([[5, 9, 9], [9, 1, 9]], delete=3).columns.tolist() == [-1, 1]
    assert gk.assign([[5, 9], [9, 1]], insert=[3, 3]).rows.tolist() == [-1, 1]
    assert gk.assign([], [], [1, 2]).cost == 3
    assert gk.assign(np.ma.masked_equal([[0, 5], [5, 1]], 0)).cost == 10


def test_result_is_frozen():
    result = gk.assign([[1]])
    with pytest.raises(ValueError, match="read-only"):
        result.columns[0] = 3
    assert result.to_dict()["columns"] == [0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("big", [1e9, 1e18, 1e300, sys.float_info.max])
def test_stand_ins_for_infinity(method, big):
    stalling = [[0, 1, big, big], [0, 2, big, big], [0, 3, big, big], [big, big, 0, 0]]
    assert gk.assign(stalling, method=method).cost == pytest.approx(big + 1, rel=1e-15)
    rng = np.random.default_rng(6)
    for _ in range(60):
        costs = draw("some infinite", rng, *rng.integers(1, 9, 2))
        if (expected := scipy_cost(*costs)) is not None:
            assert gk.assign(*(np.minimum(a, big) for a in costs), method=method).cost == expected


@pytest.mark.parametrize("kind", ["line", "plane", "equal rows", "striped"])
def test_huge_deletions_that_the_optimum_avoids_round_nothing_away(kind):
    matrix = structured(kind, np.random.default_rng(10), 300, 300) / 7
    expected = matrix[linear_sum_assignment(matrix)].sum()
    assert gk.assign(matrix, 1e18, 1e18).cost == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_costs_near_the_largest_number(method):
    matrix = np.random.default_rng(7).integers(-9, 9, (6, 6))
    expected = matrix[linear_sum_assignment(matrix)].sum()
    assert gk.assign(matrix * 2.0**1015, method=method).cost == expected * 2.0**1015
    with pytest.raises(gk.InputError, match="too large"):
        gk.assign(np.full((2, 2), 1e308), method=method)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("bad", [math.nan, -INF])
def test_undefined_costs_are_located(method, bad, each_isa):
    for column in (0, 11, 18):
        matrix = np.ones((3, 19))
        matrix[2, column] = bad
        with pytest.raises(gk.InputError, match=rf"substitute\[2, {column}\] is {bad}"):
            gk.assign(matrix, method=method)
    with pytest.raises(gk.InputError, match=rf"insert\[1\] is {bad}"):
        gk.assign([[1, 2]], 1, [0, bad], method=method)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2],), "must be a matrix"),
        (([[1, 2], [3]],), "array of real numbers"),
        (([["a"]],), "real numbers"),
        (([[1j]],), "real numbers"),
        (([[None]],), "is nan"),
        ((csr_array([[1]]),), "must be dense"),
        (([[1, 2]], [1, 2], [1, 2]), r"one for each row \(1\)"),
        (([[1, 1], [INF, INF]],), "row 1 can be neither"),
        (([[1, INF], [1, INF]],), "too few pairs"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(gk.InputError, match=message):
        gk.assign(*arguments)


def test_both_forms_of_the_paper_take_the_same_steps():
    rng = np.random.default_rng(8)
    for kind in ("tied", "wide", "negative"):
        costs = draw(kind, rng, 40, 55)
        improved, original = (gk.assign(*costs, method=method) for method in METHODS[1:])
        assert improved.to_dict() == original.to_dict()


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_interrupts(method):
    slow = np.outer(np.arange(3000.0), np.arange(3000.0))
    timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        gk.assign(slow, method=method)
    timer.join()
