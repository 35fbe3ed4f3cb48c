"""Every result of the encoding can be written in LaTeX."""

import pytest
import sympy
from tex import compile_tex

import smoothint_sym as si

CODE = si.Encoding()


def test_a_value():
    value = si.tail("1/10^n", 30, 3)
    assert value.latex() == sympy.latex(value) == r"1.11 \times 10^{-31}"
    assert str(sympy.sympify(si.partial_sum("1/10^n", 2, places=4))) == "0.1100"


def test_a_decoding():
    assert CODE.decode(str(CODE.integral(8))).latex() == "N = 8"
    assert CODE.decode("5").latex() == r"N \in \emptyset"
    assert CODE.decode("0.028", "0.005").latex() == r"N \in \{8, 10\}"


@pytest.mark.slow
def test_they_compile():
    pairs = si.TupleEncoding()
    results = [
        CODE,
        CODE.decode("0", "0.01"),
        CODE.extension().invert("0.028"),
        pairs.decode("0.00397", "0.001", n_max=8),
        pairs.smallest_gap(6),
    ]
    body = "".join(f"\\[{result.latex()}\\]\n" for result in results) + CODE.epsilon(30).latex()
    compile_tex(body)
