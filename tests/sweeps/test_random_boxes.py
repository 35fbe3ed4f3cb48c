"""Verdicts on random boxes against verdicts at their points, and sub-boxes on a Dask cluster."""

from collections import Counter
from fractions import Fraction

import pytest
from boxes import hold_against_points, hold_endless_against_points, random_problem

import smoothint_sym as si
from smoothint_sym.deadline import Deadline
from smoothint_sym.prover.regions.subdivision import Subdivision
from smoothint_sym.verification.regions.check import read_problem


def test_open_and_endless_ranges_agree_with_their_points():
    verdicts = Counter(hold_endless_against_points(seed, 5, 10) for seed in range(6, 78))
    assert min(verdicts["proved"], verdicts["refuted"]) >= 15 and verdicts["undecided"] <= 10


def test_boxes_agree_with_their_points():
    verdicts = Counter(hold_against_points(seed, points=5, seconds=10) for seed in range(8, 104))
    assert verdicts["proved"] >= 25 and verdicts["refuted"] >= 25


@pytest.mark.parametrize("seed", range(200, 240))
def test_each_part_of_a_map_agrees_with_its_corners(seed):
    """A map goes on past a counterexample, so its parts reach up to the border of the truth."""
    formula, box, statement = random_problem(seed)
    problem = read_problem(statement, si.family(formula, **box), "0.2", None, None)
    search = Subdivision(problem, Deadline(5), resolution=Fraction(1, 16)).run()
    for parts, wrong in ((search.proved, "refuted"), (search.refuted, "proved")):
        for point in (corner for part in parts[-2:] for corner in part.corners()):
            assert si.check(statement, si.family(formula, **point.texts())).verdict != wrong


def test_sub_boxes_run_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    box = si.family("general", alpha="1/e", beta="[0.1,1]", gamma="1.1")
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(host="127.0.0.1", **settings) as client:
        found = si.check("abs(S(4) - S(2)) > 10^-9", box, executor=client, time_limit=100)
        jobs = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert found.verdict == "refuted" and sum(jobs.values()) > 10
