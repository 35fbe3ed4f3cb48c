"""Σ z^n/n^s as each peer can compute it."""

import math
from fractions import Fraction

MOST_TERMS = 10**5  # in a peer's plain loop


def _number(text, library):
    if text == "pi":
        return {"Arb": "arb.pi()", "GP": "Pi", "mpmath": "pi"}[library]
    value = Fraction(text)
    if library == "GP" or value.denominator == 1:
        return f"({value})"
    return f"({'arb' if library == 'Arb' else 'mpf'}({value.numerator})/{value.denominator})"


def _written(z, s):
    """z and s as Arb, GP and mpmath read them."""
    return [[_number(x, library) for x in (z, s)] for library in ("Arb", "GP", "mpmath")]


def totals(z, s):
    """Li_s(z), by the name of each way."""
    (az, as_), (gz, gs), (mz, ms) = _written(z, s)
    if z in ("1", "-1") and s != "1":
        factor = "({}**(1 - {}) - 1)*" if z == "-1" else ""
        return {
            "Arb zeta": factor.format("arb(2)", as_) + f"arb({as_}).zeta()",
            "GP zeta": factor.format(2, gs).replace("**", "^") + f"zeta({gs})",
            "mpmath polylog": f"polylog({ms}, {mz})",
        }
    ways = {"Arb polylog": f"acb({az}).polylog({as_})"}
    if s.lstrip("-").isdigit():
        ways["GP polylog"] = f"polylog({gs}, {gz}*1.)"
    else:
        ways["GP lerchphi"] = f"{gz}*lerchphi({gz}*1., {gs}, 1)"
    if -1 <= Fraction(z) < 0:
        ways["GP sumalt"] = f"sumalt(k = 1, ({gz}*1.)^k/k^{gs})"
    if abs(Fraction(z)) <= 0.9:
        ways["GP suminf"] = f"(() -> my(p = 1.); suminf(k = 1, p *= {gz}; p/k^{gs}))()"
    return ways | {"mpmath polylog": f"polylog({ms}, {mz})"}


def tails(z, s):
    """The sum over n > N, continued analytically where it diverges."""
    (az, as_), (gz, gs), (mz, ms) = _written(z, s)
    if z == "1":
        return {
            "Arb zeta": f"arb({as_}).zeta(N + 1)",
            "GP zetahurwitz": f"zetahurwitz({gs}, N + 1)",
            "mpmath zeta": f"zeta({ms}, N + 1)",
        }
    power = "(1 if N % 2 else -1)" if z == "-1" else f"arb({az})**(N + 1)"
    ways = {
        "Arb lerch_phi": f"{power}*acb({az}).lerch_phi({as_}, N + 1)",
        "GP lerchphi": f"({gz}*1.)^(N + 1)*lerchphi({gz}*1., {gs}, N + 1)",
        "mpmath lerchphi": f"mpf({mz})**(N + 1)*lerchphi({mz}, {ms}, N + 1)",
    }
    if -1 <= Fraction(z) < 0:
        ways["GP sumalt"] = f"({gz}*1.)^(N + 1)*sumalt(k = 0, ({gz}*1.)^k/(N + 1 + k)^{gs})"
    return ways


def partial_sums(z, s, n, digits):
    """S(N): by a loop over the terms that matter, or as the total less the tail."""
    rate, ways = math.log(abs(Fraction(z))), {}
    reach = int((digits + 10) * math.log(10) / abs(rate)) + 200 if rate else math.inf
    if rate < 0 and n > 2 * reach:
        return totals(z, s)  # the tail is below the last digit
    if min(n, reach) <= MOST_TERMS:
        first = max(1, n - reach) if rate > 0 else 1
        (az, as_), (gz, gs), _ = _written(z, s)
        ways["Arb loop"] = (
            f"(lambda z, s, t: [t := t*z + arb(k)**s for k in range(N, {first - 1}, -1)][-1]"
            f"*z**{first})(arb({az}), -arb({as_}), arb(0))"
        )
        ways["GP loop"] = (
            f"(() -> my(t = 0.); forstep(k = N, {first}, -1, t = t*{gz} + 1./k^{gs}); t)()"
            f"*({gz}*1.)^{first}"
        )
    firsts = {name.split()[0]: code for name, code in reversed(totals(z, s).items())}
    return ways | {
        name: f"{firsts[name.split()[0]]} - {code}" for name, code in tails(z, s).items()
    }
