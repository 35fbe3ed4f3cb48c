"""Pickles of an Extension written by release 0.1 name this module."""

from smoothint_sym.encoding.extension.extension import _restore

__all__ = ["_restore"]
