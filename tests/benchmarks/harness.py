"""Running a contender in a process of its own, and printing the comparison."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

SMOOTHINT = [sys.executable, "-m", "smoothint_sym"]


@dataclass
class Finished:
    seconds: float
    megabytes: float
    succeeded: bool


def run_process(command, output, limit, stdin=""):
    """Run with standard output to the open file, and kill it after ``limit`` seconds."""
    with tempfile.TemporaryFile("w+") as source:
        source.write(stdin)
        source.seek(0)
        started = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=output, stderr=subprocess.DEVNULL)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        process.returncode = status
    return Finished(seconds, usage.ru_maxrss / 1024, status == 0)


def reports(command, limit, stdin=""):
    """What a worker printed, as JSON lines merged, before it ended or was stopped."""
    with tempfile.TemporaryFile("w+") as output:
        run_process(command, output, limit, stdin)
        output.seek(0)
        lines = [json.loads(line) for line in output if line.startswith("{") and "}" in line]
    return {key: value for line in lines for key, value in line.items()}


def worker(script, *arguments):
    return [sys.executable, str(Path(__file__).with_name(script)), *map(str, arguments)]


def median_seconds(command, repeats=5, limit=600):
    runs = [run_process(command, subprocess.DEVNULL, limit) for _ in range(repeats)]
    if not all(run.succeeded for run in runs):
        sys.exit(f"failed: {' '.join(command)}")
    return statistics.median(run.seconds for run in runs)


def duration(seconds):
    if seconds is None:
        return "no answer"
    amount, unit = (seconds, "s") if seconds >= 0.9995 else (seconds * 1000, "ms")
    return f"{float(f'{amount:.3g}'):g} {unit}"


def times(ratio):
    return f"{float(f'{ratio:.2g}'):g}×"


def mark(is_met):
    return "met" if is_met else "MISSED"


def start_table(title, *columns):
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
