"""One array function and its peer, timed on new random N at every call."""

import json
import statistics
import sys
import time

import numpy as np
from scipy.special import digamma

import smoothint_sym as si

TOP, CALLS = 10**7, 21
SCALE = 0.2 * np.sqrt(2 * np.pi)


def by_digamma(ns):
    """The alternating part alone: the geometric one is below 2^-N."""
    return SCALE / 2 * (1 - 2 * (ns & 1)) * (digamma(ns / 2 + 1) - digamma((ns + 1) / 2))


def table_decoder(code):
    table = code.integral_array(np.arange(1, TOP + 1))
    order = np.argsort(table)
    ordered = table[order]

    def decode(values):
        above = np.clip(np.searchsorted(ordered, values), 1, TOP - 1)
        is_lower = values - ordered[above - 1] <= ordered[above] - values
        return order[above - is_lower] + 1

    return decode


def timed(function, inputs):
    """The times, and the first result: keeping all would time the kernel's fresh pages."""
    seconds, first = [], None
    for given in inputs:
        started = time.perf_counter()
        result = function(given)
        seconds.append(time.perf_counter() - started)
        first = result if first is None else first
    return {"first": seconds[0], "repeated": statistics.median(seconds[1:])}, first


def main(work, size):
    code, random = si.Encoding(), np.random.default_rng(1)
    samples = [random.integers(1, TOP, int(size)) for _ in range(CALLS)]
    if work == "integral_array":
        ours, values = timed(code.integral_array, samples)
        peer, rough = timed(by_digamma, samples)
        far = samples[0] > 60
        truth = np.array([float(code.integral(n)) for n in samples[0][:2000]])
        ulps = np.max(np.abs(values[:2000] - truth) / np.spacing(np.abs(truth)))
        agrees = ulps <= 2 and np.allclose(values[far], rough[far], rtol=1e-6, atol=0)
    else:
        observed = [code.integral_array(ns) for ns in samples]
        ours, decoded = timed(code.decode_array, observed)
        peer, looked_up = timed(table_decoder(code), observed[:3])
        agrees = np.array_equal(decoded, samples[0]) and np.array_equal(looked_up, samples[0])
    print(json.dumps({"ours": ours, "peer": peer, "agrees": bool(agrees)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
