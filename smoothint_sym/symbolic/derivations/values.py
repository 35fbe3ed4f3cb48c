"""The sums themselves, the gap between codes and the balancing β."""

from dataclasses import replace

import sympy
from sympy import Expr, S

from smoothint_sym.series.closed_forms.conditions import known
from smoothint_sym.series.closed_forms.products import INDEX, products_of
from smoothint_sym.series.closed_forms.shapes import product
from smoothint_sym.symbolic import parameters
from smoothint_sym.symbolic.bound_proofs import has_signs
from smoothint_sym.symbolic.setting import Setting
from smoothint_sym.symbolic.statement import Statement
from smoothint_sym.symbolic.summation import Summation
from smoothint_sym.symbolic.symbols import N


def coefficient(setting: Setting) -> Statement:
    return Statement(("a(N)", "a_N"), setting.a(N), start=setting.sums.first)


def partial_sum(setting: Setting) -> Statement:
    return setting.sums.partial_sum().stated(("S(N)", "S(N)"))


def tail(setting: Setting) -> Statement:
    return setting.sums.tail().stated(("tail(N)", r"\sum_{n>N} a_n"))


def total(setting: Setting) -> Statement:
    left = ("total", rf"\sum_{{n={setting.sums.first}}}^{{\infty}} a_n")
    return setting.sums.total().stated(left)


def integral(setting: Setting) -> Statement:
    setting.reserve(setting.delta)
    return setting.integral().stated(("I(N)", "I(N)"))


def gap(setting: Setting) -> Statement:
    """Neighbouring codes lie one period of the leading remainder apart."""
    setting.reserve(setting.delta)
    step, sums = setting.estimates().period(), setting.sums
    if step == 1:
        body, weight = sums.split_coefficient(N + 1)
    else:
        body, weight = _block(sums, step)
    for size in (body, -body) if not body.has(S.NegativeOne**N) else ():
        if body != 1 and has_signs(size, (0, 1), sums.least):
            body, weight = S.One, product(size, weight)
            break
    left = f"|I(N+{step}) - I(N)|"
    distance = sympy.Abs(body, evaluate=False) if body not in (0, 1) else body
    return Statement((left, left), product(setting.scale, distance, weight), start=sums.least)


def _block(sums: Summation, step: int) -> tuple[Expr, Expr]:
    """±(a(N+1) + … + a(N+step)) as two factors, of which the second is positive."""
    products = products_of(sums.coefficient(INDEX))
    # Of two neighbours, the common sign (-1)^(N+1) is of no account.
    side = -1 if step == 2 and any(known(x.ratio, "<", 0) for x in products) else 1
    blocks = []
    for x in products:
        factor = replace(x, ratio=S.One).term
        terms = (x.ratio**j * factor.xreplace({INDEX: N + 1 + j}) for j in range(step))
        block = sympy.Add(*terms)
        blocks.append(sympy.factor(block) if block.is_rational_function(N) else block)
    below = {sympy.denom(block).as_independent(N, as_Add=False)[1] for block in blocks}
    weight = 1 / below.pop() if len(below) == 1 else S.One
    weight = weight if has_signs(weight, (1,), sums.least) else S.One
    pairs = zip(products, blocks, strict=True)
    return sympy.Add(
        *(product((side * x.ratio) ** (N + 1), b, 1 / weight) for x, b in pairs)
    ), weight


def balance(setting: Setting) -> Statement:
    return parameters.balance(setting.family).stated(("beta", r"\beta"))
