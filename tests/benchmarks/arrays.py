"""The float64 functions against SciPy and NumPy."""

from harness import duration, mark, reports, row, start_table, times, worker

SIZE = 10**6
PEERS = {
    "integral_array": ("SciPy's digamma formula", 4),
    "decode_array": ("searchsorted on a prebuilt table", 20),
}


def measure(work, size):
    found = reports(worker("array_worker.py", work, size), 300)
    if not found.get("agrees"):
        raise SystemExit(f"{work} and its peer disagree")
    return found["ours"], found["peer"]


def run(_options):
    start_table(
        "10^6 random N below 10^7", "Function", "Ours", "Peer", "Ratio", "Target",
        "First call: ours", "First call: peer",
    )  # fmt: skip
    for work, (name, target) in PEERS.items():
        ours, peer = measure(work, SIZE)
        ratio = peer["repeated"] / ours["repeated"]
        row(
            f"`{work}`",
            duration(ours["repeated"]),
            f"{duration(peer['repeated'])}, {name}",
            times(ratio),
            f"{target}× {mark(ratio >= target)}",
            duration(ours["first"]),
            duration(peer["first"]),
        )
