"""A SymPy relation or formula as the text that means the same in this language."""

from collections.abc import Collection

import sympy
from sympy import Basic, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits

from smoothint_sym.errors import SmoothintError, quoted
from smoothint_sym.exact.balls import LOCK
from smoothint_sym.exact.printing import PlainPrinter
from smoothint_sym.language.node import INDEX_LETTERS
from smoothint_sym.language.spellings import NAMES, canonical_name

_WHOLE_LETTERS = "kjmin"
_OTHER_LETTERS = "xyztuvwrspq"
_TAKEN_NAMES = ("pi", "e", "inf", "EulerGamma", "Catalan", "total", "tail", "S", "I")


def as_text(given: object, declared: Collection[str] = ()) -> str:
    """Text as it is; a SymPy relation or formula as text, with its variable called N.

    ``declared`` are the names that have a value or a range.

    >>> r, s = sympy.symbols("r s", integer=True)
    >>> as_text(sympy.Sum(1 / s**2, (s, 1, r)) < 2)
    'sum(s^(-2), s=1..N) < 2'
    """
    if isinstance(given, str):
        return given
    if isinstance(given, bool | sympy.logic.boolalg.BooleanAtom):
        raise SmoothintError(
            f"the statement is already {given}, as Python or SymPy decided it: "
            "write Eq(x, y) for ==, with evaluate=False, or give it as text"
        )
    if not isinstance(given, Basic):
        raise SmoothintError(f"a statement is text or a SymPy relation, not {type(given).__name__}")
    if given.has(sympy.I, sympy.zoo, sympy.nan):
        raise SmoothintError(f"{quoted(given)} is not real")
    symbols = sorted(
        (x for x in given.free_symbols if canonical_name(x.name) not in declared), key=str
    )
    variable = _variable(given, symbols)
    for symbol in symbols:
        if symbol != variable:
            _require_any_real(symbol)
    with LOCK:
        printer = _TextPrinter(given, {variable: "N"} if variable else {})
        return str(printer.doprint(given)).replace("**", "^")


def _variable(given: Basic, symbols: list[Symbol]) -> Symbol | None:
    """The one symbol that runs over the whole numbers, by its name, its kind or its place."""
    ends = (
        end for total in given.atoms(ExprWithLimits) for _, *both in total.limits for end in both
    )
    in_limits = set().union(*(end.free_symbols for end in ends))
    for candidates in (
        [x for x in symbols if x.name in ("n", "N")],
        [x for x in symbols if x.is_integer],
        [x for x in symbols if x in in_limits],
        [x for x in symbols if x.name in INDEX_LETTERS],
    ):
        if len(candidates) > 1:
            first, second, *_ = candidates
            raise SmoothintError(f"a statement runs over one index, not over {first} and {second}")
        if candidates:
            return candidates[0]
    return None


def _require_any_real(symbol: Symbol) -> None:
    """A name without a value stands for every real number, so nothing else may be assumed of it."""
    name = canonical_name(symbol.name)
    if NAMES.get(name, name) in _TAKEN_NAMES:
        raise SmoothintError(
            f"the symbol {quoted(symbol.name)} has another meaning here: rename it"
        )
    if not symbol.assumptions0.items() <= Symbol(name, real=True).assumptions0.items():
        raise SmoothintError(
            f"the assumptions on {symbol.name} are not read: give it a value, "
            'or a range such as "(0, inf)"'
        )


class _TextPrinter(PlainPrinter):
    def __init__(self, whole: Basic, names: dict[Symbol, str]) -> None:
        super().__init__()
        self._names = names
        self._taken = {"N", *(symbol.name for symbol in whole.free_symbols)}

    def _print_Symbol(self, symbol: Symbol) -> str:
        return self._names.get(symbol, symbol.name)

    _print_Dummy = _print_Symbol

    def _bound(self, index: Symbol, body: Basic, letters: str) -> tuple[str, str]:
        """A letter for the index that captures no other name, and the body in that letter."""
        own = [index.name] if index.name in set(letters) else []
        letter = next((x for x in (*own, *letters) if x not in self._taken), None)
        if letter is None:
            raise SmoothintError("the formula has too many indices")
        outer, self._names = self._names, self._names | {index: letter}
        self._taken.add(letter)
        text = self._print(body)
        self._taken.remove(letter)
        self._names = outer
        return letter, text

    def _print_Sum(self, total: ExprWithLimits) -> str:
        *inner, (index, first, last) = total.limits
        body = total.func(total.function, *inner) if inner else total.function
        letter, term = self._bound(index, body, _WHOLE_LETTERS + _OTHER_LETTERS)
        word = "sum" if isinstance(total, sympy.Sum) else "prod"
        return f"{word}({term}, {letter}={self._print(first)}..{self._print(last)})"

    _print_Product = _print_Sum

    def _print_Limit(self, limit: sympy.Limit) -> str:
        body, index, end, _ = limit.args
        is_whole = index.is_integer or index.name in INDEX_LETTERS
        letter, term = self._bound(index, body, _WHOLE_LETTERS if is_whole else _OTHER_LETTERS)
        return f"limit({term}, {letter}, {self._print(end)})"

    def _print_Order(self, order: sympy.Order) -> str:
        if any(point != sympy.oo for point in order.point):
            raise SmoothintError("an order is taken as the index tends to inf: write O(h, (n, oo))")
        return f"O({self._print(order.expr)})"

    def _print_Relational(self, relation: sympy.Rel) -> str:
        return f"{self._print(relation.lhs)} {relation.rel_op} {self._print(relation.rhs)}"

    def _print_And(self, both: sympy.And) -> str:
        """Two inequalities that form a chain."""
        if len(both.args) == 2 and all(hasattr(part, "lts") for part in both.args):
            rising = [x.reversed if x.rel_op.startswith(">") else x for x in both.args]
            for lower, upper in (rising, rising[::-1]):
                if lower.rhs == upper.lhs:
                    return f"{self._print(lower)} {upper.rel_op} {self._print(upper.rhs)}"
        raise SmoothintError("a statement is one relation or one chain: check the others apart")

    def _print_bernoulli(self, number: sympy.Expr) -> str:
        """SymPy's B_1 is +1/2, and ours is -1/2."""
        text = f"bernoulli({', '.join(map(self._print, number.args))})"
        index = number.args[0]
        is_even = all(c.is_even for c in index.as_coefficients_dict().values())
        is_sympys = isinstance(number, sympy.bernoulli)
        return f"((-1)^({self._print(index)})*{text})" if is_sympys and not is_even else text
