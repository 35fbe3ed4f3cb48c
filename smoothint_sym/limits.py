"""Defaults, and the limits that turn an unbounded computation into a one-line error."""

DEFAULT_DIGITS = 20
DEFAULT_DELTA = "0.2"

MAX_DIGITS = 10_000
MAX_LONG_DIGITS = 1_000_000  # for the terms and sums that binary splitting reaches
MAX_WHOLE_DIGITS = 5000  # before the point, when places are asked for
MAX_DELTA_EXPONENT = 400
MAX_INDEX_EXPONENT = 1000
MAX_INDEX = 10**MAX_INDEX_EXPONENT

MAX_FORMULA_TOKENS = 1000
MAX_NESTING = 50
MAX_TERMS = 32
MAX_ORDER = 1000  # |s| in n^-s
MAX_EARLY_TERMS = 1000  # a sum may start this far below zero

MAX_NUMBER_DIGITS = 25_000  # any typed number: an observation needs more than MAX_DIGITS
MAX_FAMILY_NUMBER_DIGITS = 2000
MAX_CONSTANT_PARTS = 200
MAX_CONSTANT_NESTING = 12

MAX_EXACT_BITS = 2_000_000  # an exact rational on request
MAX_EXTRA_BITS = 20_000  # spent on cancellation before a value is called undecided
MAX_BUMPS = 200_000  # bumps that reach one point t
MAX_QUADRATURE_INDEX = 100

DEFAULT_PROOF_SECONDS = 20.0
MAX_SHIFT = 100  # |k| in S(N+k), and m in S(mN)
MAX_PERIOD = 360  # residue classes of N that a statement is split into

DEFAULT_ATLAS_SECONDS = 10.0  # for each family
MAX_ATLAS_FAMILIES = 100_000

MAX_ADDED_TERMS = 10_000_000  # of a sum that can only be added up term by term
MAX_VALUES = 1_000_000  # of N in one call
MAX_RECURRENCE_ORDER = 24  # of a typed recurrence
MAX_RECURRENCE_STEPS = 1_000_000  # with coefficients that depend on n
MAX_TELESCOPER_ORDER = 8  # of the recurrence that Zeilberger's algorithm seeks
MAX_CLOSURE_ORDER = 30  # of the recurrence that both sides of an identity satisfy
