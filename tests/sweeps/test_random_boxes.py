"""Verdicts on random boxes against verdicts at their points, and sub-boxes on a Dask cluster."""

from collections import Counter

import pytest
from boxes import hold_against_points

import smoothint_sym as si


def test_boxes_agree_with_their_points():
    verdicts = Counter(hold_against_points(seed, points=5, seconds=10) for seed in range(8, 104))
    assert verdicts["proved"] >= 25 and verdicts["refuted"] >= 25


def test_sub_boxes_run_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    box = si.family("general", alpha="1/e", beta="[0.1,1]", gamma="1.1")
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(host="127.0.0.1", **settings) as client:
        found = si.check("abs(S(4) - S(2)) > 10^-9", box, executor=client, time_limit=100)
        jobs = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert found.verdict == "refuted" and sum(jobs.values()) > 10
