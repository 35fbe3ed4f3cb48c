"""``smoothint tuple``, and the claims of §10.2."""

import pytest


@pytest.mark.parametrize("ns", ["3 5", "3,5", "'(3, 5)'", "3, 5"])
def test_a_tuple_may_be_typed_in_several_ways(cli, ns):
    # 2π/25 · (-1/6) · (-91/960)
    assert cli(f"tuple eval I {ns} --digits 6").out == "0.00397062\n"


def test_negative_numbers_work_as_typed(cli):
    found = cli("tuple decode -0.015708 --n-max 30 --format json").json
    assert (found["status"], found["candidates"]) == ("ambiguous", [[1, 2], [2, 1]])
    assert cli("tuple eval f 1 1 --t -1,1 --delta 1 --alpha -1 --digits 4").out == "0.5413\n"


def test_different_families_keep_the_order(cli):
    axes = "--axis paper --axis 1/n^2"
    value = cli(f"tuple eval I 5 3 {axes}").out
    assert cli(f"tuple decode {value} {axes} --n-max 30,10").out == "(5, 3)\n"


def test_marginals_read_back(cli):
    values = cli("tuple eval marginals 5 3 1000").out
    assert cli(f"tuple decode-marginals {values}").out == "N1: 5\nN2: 3\nN3: 1000\n"


def test_csv_lists_every_candidate(cli, tmp_path):
    path = tmp_path / "all.csv"
    assert cli("tuple decode 0 --tolerance 1 --n-max 40 --format csv --output", path).status == 0
    lines = path.read_text().splitlines()
    assert (lines[0], lines[-1], len(lines)) == ("N1,N2", "40,40", 1601)


def test_the_rules_and_the_gaps(cli):
    assert cli("tuple threshold 0.001").out == "(1, 63)\n"
    assert cli("tuple threshold 0.02 --order coordinate-wise --n-max 9").out == "(1, 2)\n(2, 1)\n"
    assert cli("tuple threshold 1e-9 --n-max 5").out == "none\n"
    gaps = cli("tuple gap --n-max 30 --digits 3 --format json").json["gaps"]
    assert [(gap["size"], gap["pair"]) for gap in gaps] == [
        ("0.000576", [[28], [30]]),
        ("6.08e-9", [[13, 27], [16, 22]]),
    ]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("eval I 3,,5", "N"),
        ("eval I -3 5", "at least 0"),
        ("eval f 3 5", "--t"),
        ("eval f 3 5 --t 1", "each axis"),
        ("decode 0.1", "--n-max"),
        ("decode 0.1 --n-max 5,5,5", "each axis"),
        ("decode 0.1 --n-max 5 --axis paper --family trig", "not both"),
        ("threshold 0.1 --order coordinate-wise", "--n-max"),
        ("gap --n-max 1", "at least 2"),
    ],
)
def test_bad_input_is_one_line(cli, line, cause):
    assert cli(f"tuple {line}").is_refusal(cause)
