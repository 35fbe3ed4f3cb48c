import os
import signal
import subprocess
import sys
import time

import pytest

import smoothint_sym as si

PROGRAM = [sys.executable, "-m", "smoothint_sym"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("eval S 2 --places 2", "0.12"),
        ("eval S 5 --exact", "-91/960"),
        ("eval S 5 --exact --format latex", r"-\frac{91}{960}"),
        ("eval S inf", "0"),
        ("eval tail inf", "0"),
        ("eval a 1e18 --digits 2", "1.0e-18"),
        ("eval I 8 --places 4 --engine mpmath", "0.0292"),
        ("eval I 8 --places 4 --engine quadrature", "0.0292"),
        ("eval I 1 --delta 1/sqrt(2pi) --places 0", "0"),  # -1/2 exactly, a tie
        ("eval f 1 --t -1 --delta 1 --digits 5", "-0.067668"),  # -exp(-2)/2
        ("eval a 1 --alpha -2/3 --exact", "-5/3"),
        ("eval a 2 --family general --gamma 2 --exact", "5/16"),
        ("eval a 2 --family -x^n --param x=-3 --exact", "-9"),
        ("eval S inf --family exp-poly --param p=2 --places 10", "-0.4137127461"),
    ],
)
def test_eval(cli, line, printed):
    outcome = cli(line)
    assert (outcome.status, outcome.out, outcome.err) == (0, printed + "\n", "")


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("eval I 3 --delta 0", "delta"),
        ("eval I 3 --delta -0.2", "delta"),
        ("eval I 3 --delta nan", "delta"),
        ("eval S -3", "N"),
        ("eval S nan", "N"),
        ("eval S 10^1001", "10^1000"),
        ("eval S 9^9^9^9", "digits"),
        ("eval a 0", "at least 1"),
        ("eval a inf", "finite"),
        ("eval X 3", "'X'"),
        ("eval S 3 --digits 1000000000", "10000"),
        ("eval S 3 --digits 0", "digits"),
        ("eval S 3 --digits 5 --places 5", "not both"),
        ("eval S 10^18 --family 2^n --places 3", "before the point"),
        ("eval S inf --family 1/n", "diverges"),
        ("eval S 3 --family exp-poly", "p"),
        ("eval S 3 --param q=1", "'q'"),
        ("eval S 3 --param q", "NAME=VALUE"),
        ("eval S 3 --family trig --alpha 1", "alpha"),
        ("eval S 10^9 --exact", "too large"),
        ("eval S 3 --family trig --exact", "fraction"),
        ("eval f 3", "--t"),
        ("eval f 10^9 --t 10^8 --delta 10^6", "too wide"),
        ("table 5..", "missing"),
        ("table 5..1", "ends before"),
        ("table 1..5:0", "step"),
        ("table 0..5 --columns a", "at least 1"),
        ("table 1..5 --columns Q", "'Q'"),
        ("table 1..5 --columns tail --family 1/n", "diverges"),
        ("table 1..10^9 --family 2^n --places 2", "before the point"),
        ("verify nonsense", "nonsense"),
        ("verify --rho 1", "rho"),
        ("verify --family general", "alpha, beta, gamma"),
        ("nonsense", "nonsense"),
        ("verify --nonsense", "--nonsense"),
    ],
)
def test_bad_input_gets_one_line(cli, line, named):
    assert cli(line).is_refusal(named)


def test_output_replaces_a_file_only_on_success(cli, tmp_path):
    target = tmp_path / "table.csv"
    target.write_text("precious")
    target.chmod(0o640)
    assert cli("table 1..10^9 --family 2^n --places 2 --output", target).status == 2
    assert target.read_text() == "precious"
    assert cli("table 1 --places 4 --format csv --output", target).out == ""
    assert target.read_text() == "N,I\n1,-0.2507\n"
    assert list(tmp_path.iterdir()) == [target]
    assert os.name != "posix" or target.stat().st_mode & 0o777 == 0o640


def test_an_unwritable_path_is_named(cli, tmp_path):
    assert cli("eval S 1 --output", tmp_path / "missing" / "out.txt").is_refusal("out.txt")
    assert cli("eval S 1 --output", tmp_path).is_refusal("directory")


@pytest.mark.slow
@posix_only
def test_ctrl_c_keeps_the_old_file(tmp_path):
    target = tmp_path / "table.csv"
    target.write_text("precious")
    with subprocess.Popen(
        [*PROGRAM, "table", "1..10^12", "--output", target],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and sum(p.stat().st_size for p in tmp_path.iterdir()) < 100:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=60)[1].strip() == "smoothint: error: interrupted"
    assert (process.returncode, target.read_text()) == (130, "precious")
    assert list(tmp_path.iterdir()) == [target]


@pytest.mark.slow
def test_a_terminal_without_utf8():
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    command = [*PROGRAM, "verify", "geometric-decay"]
    run = subprocess.run(command, capture_output=True, env=environment, check=True)
    assert "|a_n| <= C*rho^n" in run.stdout.decode("ascii")


def test_help_imports_no_mathematics():
    program = (
        "import sys; from smoothint_sym.cli.main import run; run(['--help']); print(*sys.modules)"
    )
    words = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "verify" in words and not {"sympy", "flint", "numpy", "mpmath"} & set(words)


def test_every_exported_name_resolves():
    assert all(getattr(si, name) is not None for name in si.__all__)
    assert not hasattr(si, "nonsense")
