"""The grammar of formulas. It builds a tree and runs nothing."""
