"""Formulas for sums of terms c·z^n/n^s from n = 1, where c, z and s may hold symbols."""
