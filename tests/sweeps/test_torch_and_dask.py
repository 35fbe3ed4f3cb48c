"""PyTorch's transforms and a Dask cluster, which are slow to start."""

import numpy as np
import pytest

import smoothint_sym as si

PAPER = si.Encoding()
RAMPS = ["linear", "smoothstep", "interpolating"]

pytestmark = pytest.mark.filterwarnings("ignore:Dynamo detected a call")


@pytest.fixture
def torch():
    torch = pytest.importorskip("torch")
    torch.compiler.reset()
    return torch


@pytest.mark.parametrize("kind", RAMPS)
def test_vmap_over_either_argument(torch, kind):
    curve, values = PAPER.extension(kind), torch.tensor([0.028, 0.01], dtype=torch.float64)
    wanted = [float(curve.local_inverse(value, 7)) for value in ("0.028", "0.01")]
    found = torch.vmap(lambda value: curve.local_inverse_array(value, 7))(values)
    assert found.tolist() == pytest.approx(wanted, abs=1e-12)
    found = torch.vmap(lambda k: curve.local_inverse_array(values[0], k))(torch.tensor([7, 9]))
    assert found.tolist() == pytest.approx([wanted[0], np.nan], abs=1e-12, nan_ok=True)


def test_one_compiled_function_follows_its_extension_and_range(torch):
    def total(curve, n, n_max):
        return curve.integral_array(n, n_max=n_max) + curve.f_array(n, 7.0, n_max=n_max)

    compiled = torch.compile(total, fullgraph=True, backend="aot_eager")
    for n_max, kind in enumerate([*RAMPS, "logistic", "gaussian"], start=10):
        curve = PAPER.extension(kind)
        n = torch.tensor([7.25, n_max + 0.5], dtype=torch.float64, requires_grad=True)
        inside, outside = compiled(curve, n, n_max)
        inside.backward()
        for order, found in enumerate([inside.item(), n.grad[0].item()]):
            parts = curve.integral("7.25", derivative=order), curve.f("7.25", 7, derivative=order)
            assert found == pytest.approx(sum(map(float, parts)), abs=1e-13)
        assert outside.isnan()


def test_the_compiled_inverse_takes_plain_segments(torch):
    curve, value = PAPER.extension("smoothstep"), torch.tensor([0.028], dtype=torch.float64)
    compiled = torch.compile(curve.local_inverse_array, fullgraph=True, backend="aot_eager")
    for given, k in ((7, 7), (8, 8), ([7], 7)):
        wanted = float(curve.local_inverse("0.028", k))
        assert compiled(value, given).item() == pytest.approx(wanted, abs=1e-12)


def test_a_dask_client_as_the_executor():
    distributed = pytest.importorskip("distributed")
    grid = {"alpha": "0.1..0.4:0.1", "zero_sum": True}
    cluster = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1"}
    with distributed.Client(**cluster, dashboard_address=None) as client:
        assert si.atlas(**grid, executor=client) == si.atlas(**grid)
