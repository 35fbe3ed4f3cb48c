"""``smoothint formula``, and the catalogue in docs/formulas.md."""

import pytest
import sympy
from generated import assert_current

from smoothint_sym.symbolic.catalogue import CATALOGUE, formulas


def catalogue_section():
    general = formulas("general", "delta")
    parts = []
    for name, entry in CATALOGUE.items():
        options = ", ".join(f"`{option}`" for option in entry.options)
        parts.append(f"### {name}\n\n{entry.summary}." + f" Options: {options}." * bool(options))
        parts.append(f"```math\n{general[name]._repr_latex_().strip('$').strip()}\n```")
    return "\n" + "\n\n".join(parts) + "\n"


def test_the_catalogue_page_is_current():
    assert_current("formulas.md", catalogue_section())


def test_no_name_lists_the_formulas(cli):
    assert [line.split()[0] for line in cli("formula").out.splitlines()] == list(CATALOGUE)
    assert cli("formula --format json").json["formulas"][1]["name"] == "partial-sum"


def test_sympy_form_gives_the_sum(cli):
    read = sympy.sympify(cli("formula partial-sum --format sympy").out)
    assert float(read.subs(sympy.Symbol("N"), 5).evalf()) == pytest.approx(-91 / 960, rel=1e-14)


def test_delta_and_parameters_may_stay_symbolic(cli):
    def symbols(line):
        return {str(symbol) for symbol in sympy.sympify(cli(line).out).free_symbols}

    assert symbols("formula integral --format sympy") == {"N"}
    line = "formula integral --format sympy --family general --delta delta"
    assert symbols(line) == {"N", "alpha", "beta", "gamma", "delta"}


def test_special_values_give_elementary_forms(cli):
    assert cli("formula partial-sum --bare --alpha 1 --beta 0").out == "H(N)\n"
    assert cli("formula partial-sum --bare --alpha -1 --beta -1").out == "0\n"
    assert cli("formula total --bare --alpha 1 --beta 1 --gamma 2").out == "pi^2/12\n"
    line = "formula balance --bare --family general --param gamma=1"
    assert cli(line).out == "-log(1 - alpha)/log(2)\n"


def test_the_geometric_bound_never_comes_unmarked(cli):
    assert "first at N = 3" in cli("formula geometric-bound").out
    assert "first at N = 3" in cli("formula geometric-bound --format sympy").err
    assert "first at N = 3" in cli("formula geometric-bound --format json").json["warning"]
    assert "N = 3" in cli("formula geometric-bound --format latex --equation").out


def test_output_goes_to_a_file(cli, tmp_path):
    assert cli("formula total --bare --output", tmp_path / "total.txt").out == ""
    assert (tmp_path / "total.txt").read_text() == "0\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("nothing", "unknown formula"),
        ("--order 2", "name of a formula"),
        ("total --order 2", "no option 'order'"),
        ("asymptotic --order 0", "at least 1"),
        ("asymptotic --order 10^9", "at most"),
        ("tail --family 1/n", "diverges"),
        ("integral --delta -1", "positive"),
        ("derivative --wrt q", "no parameter 'q'"),
        ("derivative --extension cubic", "unknown extension"),
        ("derivative --sharpness 3", "no sharpness"),
        ("derivative --extension logistic --sharpness 0.1 --family 2^n", "logistic"),
        ("local-inverse --at 10^18", "at most"),
        ("local-inverse --at 0 --alpha 1 --beta 1", "no inverse"),
        ("series-inverse --extension smoothstep --order 1 --at 3", "no slope"),
        ("series-inverse --extension interpolating --at 3", "another point"),
        ("bumps --family t^n", "rename"),
        ("balance --family 1/n^2+1/n^3", "no parameter 'beta'"),
        ("geometric-bound --rho 1", "below 1"),
        ("total --format sympy --equation", "text or latex"),
    ],
)
def test_bad_input_gets_one_line(cli, line, cause):
    assert cli(f"formula {line}").is_refusal(cause)
