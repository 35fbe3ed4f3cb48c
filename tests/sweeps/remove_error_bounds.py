"""Remove each error bound of the package in turn, and see whether a test fails.

    python tests/sweeps/remove_error_bounds.py [PART_OF_A_NAME ...]

A bound is a call of ``plus_minus``, the errors given to an ``Expansion``, or a call of
``_add_bounds``. No file is changed: the bound is dropped as its module is imported. The exit
status is 1 if the tests pass without some bound.
"""

import ast
import importlib.machinery
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "smoothint_sym"
FIRST_TESTS = ["tests/test_error_bounds.py", "tests/asymptotics"]
SECONDS = 900  # a search that never ends without its bound has failed too


def is_bound(node):
    if not isinstance(node, ast.Call):
        return False
    name = ast.unparse(node.func)
    if name in ("Expansion", "Expansion.of"):
        return len(node.args) > 1 and ast.unparse(node.args[1]) != "{}"
    return name in ("plus_minus", "_add_bounds")


def bounds_in(tree):
    return sorted(filter(is_bound, ast.walk(tree)), key=lambda x: (x.lineno, x.col_offset))


def remove(call):
    """Change the call so that it adds no error. A bound that is not finite still says so."""
    name = ast.unparse(call.func)
    if name == "plus_minus":
        call.args[0] = ast.BinOp(call.args[0], ast.Mult(), ast.Constant(0))
    else:
        call.args[1] = ast.Dict([], [])


def run_without(path, number, tests):
    """Run the tests in this process, without the bound of this number in the file."""
    loader = importlib.machinery.SourceFileLoader
    get_code = loader.get_code

    def changed_code(self, name):
        if Path(self.path).resolve() != path:
            return get_code(self, name)
        tree = ast.parse(path.read_text(encoding="utf-8"))
        remove(bounds_in(tree)[number])
        return compile(ast.fix_missing_locations(tree), str(path), "exec")

    loader.get_code = changed_code
    import pytest

    return pytest.main(["-n0", "-x", "-q", "--tb=no", "-p", "no:cacheprovider", *tests])


def own_tests(path):
    """The deepest folder of tests that mirrors the file's place."""
    folders = (ROOT / "tests" / parent for parent in path.relative_to(PACKAGE).parents)
    return str(next(folder for folder in folders if folder.is_dir()))


def first_failure(path, number, tests):
    command = [sys.executable, __file__, "--without", str(path), str(number), *tests]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    try:
        run = subprocess.run(
            command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=SECONDS
        )
    except subprocess.TimeoutExpired:
        return "the tests do not end"
    if run.returncode not in (0, 1):
        raise SystemExit(run.stdout + run.stderr)
    failed = (line for line in run.stdout.splitlines() if line.startswith("FAILED "))
    return next((line.removeprefix("FAILED ").partition(" - ")[0] for line in failed), None)


def main(wanted):
    # A test that fails anyway would seem to notice every bound.
    command = [sys.executable, "-m", "pytest", "-n0", "-q", *FIRST_TESTS]
    if subprocess.run(command, cwd=ROOT).returncode:
        raise SystemExit("the tests fail with every bound in place")
    unnoticed = 0
    for path in sorted(PACKAGE.rglob("*.py")):
        for number, call in enumerate(bounds_in(ast.parse(path.read_text(encoding="utf-8")))):
            name = f"{path.relative_to(PACKAGE).as_posix()}:{call.lineno}"
            if wanted and not any(part in name for part in wanted):
                continue
            found = first_failure(path, number, FIRST_TESTS)
            found = found or first_failure(path, number, [own_tests(path)])
            print(f"{name}: {found or 'NO TEST FAILS'}", flush=True)
            unnoticed += found is None
    return 1 if unnoticed else 0


if __name__ == "__main__":
    if sys.argv[1:2] == ["--without"]:
        sys.exit(run_without(Path(sys.argv[2]), int(sys.argv[3]), sys.argv[4:]))
    sys.exit(main(sys.argv[1:]))
