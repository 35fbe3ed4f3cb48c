"""The table of §7.4."""

from smoothint_sym.numeric.rounding import precision_of
from smoothint_sym.numeric.value import certify
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.records import (
    NOT_PRINTED,
    Claim,
    Evidence,
    Finding,
    Verdict,
    holds,
)

# I(1), …, I(30) as the paper prints them, for its own family and δ = 0.2.
_PRINTED = """
    -0.2507 0.0627 -0.0836 0.0496 -0.0475 0.0373 -0.0337 0.0292 -0.0264 0.0238
    -0.0218 0.0200 -0.0185 0.0173 -0.0162 0.0152 -0.0143 0.0135 -0.0128 0.0122
    -0.0117 0.0111 -0.0107 0.0102 -0.0098 0.0095 -0.0091 0.0088 -0.0085 0.0082
"""


def _table(case: Case) -> Finding:
    if not case.is_the_papers:
        return NOT_PRINTED
    entries = _PRINTED.split()
    for n, printed in enumerate(entries, start=1):
        computed = str(certify(case.confirm(case.I(n)), precision_of(places=4)))
        if computed != printed:
            return Finding(
                Verdict.FAILS,
                Evidence.COUNTEREXAMPLE,
                f"`I({n}) = {computed}`, where the table has `{printed}`.",
                "`smoothint table` gives the correctly rounded values.",
            )
    witness = f"All {len(entries)} entries, `N = 1` to `{len(entries)}`, are correctly rounded."
    return holds(Evidence.RANGE, witness)


CLAIMS = (
    Claim(
        "table",
        "7.4",
        "The printed table gives `I(1)` to `I(30)` to four places.",
        _table,
        is_main=True,
    ),
)
