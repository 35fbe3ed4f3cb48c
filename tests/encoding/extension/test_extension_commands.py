import pytest


def test_eval_takes_a_real_n_with_an_extension(cli):
    assert cli("eval I 8.5 --extension logistic --sharpness 10 --places 6").out == "0.028397\n"
    assert cli("eval I 9/5 --extension linear --format json").json == {"value": "0", "exact": True}


def test_eval_differentiates(cli):
    slope = cli("eval I 1 --extension linear --derivative 1 --side left --delta 1/sqrt(2*pi)")
    assert float(slope.out) == -1 / 2
    assert float(cli("eval f 1 --t 1 --t-derivative 2").out) == (-1 / 2) * -25


def test_invert_lists_every_preimage(cli):
    found = cli("invert 0.028 --epsilon 0.2 --format json").json
    assert (found["value"], found["n_min"], found["n_max"]) == ("0.028", "0", None)
    assert [p["segment"] for p in found["preimages"]] == list(range(1, 9))
    assert set(found["preimages"][0]) == {
        "status",
        "segment",
        "n",
        "lower",
        "upper",
        "slope",
        "stable",
    }


def test_invert_takes_negative_values_and_branches(cli):
    unit = "--delta 1/sqrt(2*pi) --digits 2"
    (only,) = cli(f"invert -0.25 --segment 0 {unit} --format json").json["preimages"]
    assert (only["n"], only["slope"]) == ("0.50", "-0.50")
    assert cli(f"invert -0.25 --right-inverse {unit}").out == "1.4\n"
    assert cli("invert 1 --format json").json["preimages"] == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("eval I 8.5", "--extension"),
        ("eval f 8.5 --t 1", "--extension"),
        ("eval f 8.5 --t 1 --t-derivative 1", "--extension"),
        ("eval I 8 --sharpness 3", "--extension"),
        ("eval I 8 --derivative 1", "--extension"),
        ("eval S 8 --extension linear", "only I and f"),
        ("eval I 8 --t-derivative 1", "only f"),
        ("eval I 8 --extension linear --derivative 1", "side"),
        ("eval I 8 --extension linear --side left", "--derivative"),
        ("eval I 8 --extension linear --engine quadrature", "quadrature"),
        ("eval I 8 --extension cubic", "--extension"),
        ("invert 0", "infinitely many"),
        ("invert x", "value"),
        ("invert 0 --right-inverse --segment 1", "--right-inverse"),
    ],
)
def test_bad_input_is_one_line(cli, line, cause):
    assert cli(line).is_refusal(cause)
