import random

import pytest
from ged_oracle import brute_force, check_result, random_costs, random_pair

import graphkin as gk


@pytest.mark.parametrize("seed", range(6))
def test_bounds_enclose_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(50):
        (g, h), costs = random_pair(rng), random_costs(rng)
        result = gk.distance(g, h, costs=costs, method="refine")
        check_result(result, g, h, costs, brute_force(g, h, costs))
