"""The encoding at real N (§8, Appendix D): values, derivatives, inverses and array functions."""

from smoothint_sym.encoding.extension.extension import Extension, extension
from smoothint_sym.encoding.extension.preimages import Preimage, Preimages
from smoothint_sym.encoding.extension.roots import PreimageStatus

__all__ = ["Extension", "Preimage", "PreimageStatus", "Preimages", "extension"]
