"""The generated part of docs/claims.md."""

import re

from generated import assert_current

import smoothint_sym as si
from smoothint_sym.printing.markup import as_plain
from smoothint_sym.verification import results
from smoothint_sym.verification.regions.conditions import general_condition
from smoothint_sym.verification.registry import selected


def _condition(result):
    (claim,) = selected(result.id)
    if claim.rule:
        return as_plain(general_condition(claim.rule))
    return "The same." if claim.for_every_family else "Needs a point."


def test_the_claims_page_is_current():
    def cell(text):
        return re.sub(r"([|*_<])", r"\\\1", text)

    audit = si.verify()
    lines = ["", " ".join(results.counted_apart(audit.claims))]
    for origin, title in (("paper", "Claim of the paper"), ("added", "Check of our own")):
        lines += [
            "",
            f"| Section | {title} | Verdict | Evidence | Cause | For all α, β, γ |",
            "|---" * 6 + "|",
        ]
        lines += [
            f"| {results.section_label(c.section)} | [{c.id}](#{c.id}) | {c.verdict} | "
            f"{results.evidence_words(c)} | {c.cause or ''} | {cell(_condition(c))} |"
            for c in results.of_origin(audit, origin)
        ]
    for claim in audit:
        fields = {
            "Place": results.place_words(claim),
            "Verdict": claim.verdict,
            "Witness": claim.witness,
            "Argument": claim.argument,
            "Instead": claim.correction,
            "Note": claim.note,
            "Coq": ", ".join(claim.theorems),
        }
        lines += ["", f"### {claim.id}", "", cell(claim.statement), ""]
        lines += [f"- **{name}:** {cell(text)}" for name, text in fields.items() if text]
    assert_current("claims.md", "\n".join(lines) + "\n")
