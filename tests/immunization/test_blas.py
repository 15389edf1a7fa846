"""Immunization holds BLAS to one thread, and gives the others back."""

from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
import scipy.linalg  # noqa: F401
from threadpoolctl import threadpool_info

import graphkin as gk


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.mark.skipif(not blas_threads(), reason="this BLAS has no control of its threads")
@pytest.mark.parametrize("function", [gk.immunize, gk.cut_edges])
def test_the_threads_are_limited_and_restored(function, monkeypatch):
    club, seen = nx.karate_club_graph(), set()

    def recording(matrix, solve=np.linalg.eigh):
        seen.update(blas_threads())
        return solve(matrix)

    monkeypatch.setattr(np.linalg, "eigh", recording)
    before = blas_threads()
    function(club, 3)
    assert seen == {1}
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(function, [club] * 4, [2, 5, 3, 4]))
    assert blas_threads() == before
