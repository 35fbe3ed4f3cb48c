"""The symbols of the formulas. They carry no assumptions, so ``Symbol("N")`` is the same N."""

from sympy import Symbol

N = Symbol("N")
n = Symbol("n")  # the index of summation
t = Symbol("t")  # the argument of f_N
y = Symbol("y")  # an observed value of I
k = Symbol("k")  # the segment from N = k to N = k + 1
N0 = Symbol("N0")  # the point about which a smooth map is inverted
delta = Symbol("delta")
kappa = Symbol("kappa")  # a sharpness without a value
M = Symbol("M")  # 2N + 1
