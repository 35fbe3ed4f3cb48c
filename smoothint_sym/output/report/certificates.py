"""The Coq certificates of a report's corrected bounds, in files beside it."""

import re
from pathlib import Path

from smoothint_sym.encoding.integral_map import IntegralMap
from smoothint_sym.errors import DisagreementError, SmoothintError
from smoothint_sym.output.files import replacing
from smoothint_sym.verification.bound_table import corrected_bounds
from smoothint_sym.verification.case import Case
from smoothint_sym.verification.check import check


def write_certificates(code: IntegralMap, beside: Path) -> tuple[list[Path], list[str]]:
    """The files written, and a note for each premise and each bound without a certificate."""
    corrected = corrected_bounds(Case(code))
    if corrected is None:
        return [], ["no Coq certificate is written: this family has no corrected bounds"]
    # coqc takes the name of a file as that of a module.
    stem = re.sub(r"^(?=\d)|\W", "_", beside.stem, flags=re.ASCII)
    written, notes = [], []
    for side, statement in corrected.statements.items():
        try:
            result = check(statement, code.family, corrected.start)
            if result.verdict == "refuted":
                raise DisagreementError(f"the corrected {side} bound is refuted: please report it")
            certificate = result.coq()
        except DisagreementError:
            raise
        except SmoothintError as error:
            notes.append(f"no Coq certificate of the {side} bound is written: {error}")
            continue
        written.append(beside.with_name(f"{stem}_{side}_bound.v"))
        with replacing(written[-1]) as draft:
            draft.write_text(certificate, encoding="utf-8")
        notes += [f"{written[-1].name} takes {x} as a premise" for x in certificate.premises]
    return written, notes
