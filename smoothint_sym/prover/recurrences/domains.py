"""Making sure that a normal form has a value throughout a sector.

With parameters this is shown for all but a thin set of their values. What is proved there holds
at the others by continuity, so nothing that can jump with a parameter may stand in a divisor.
"""

import sympy
from sympy import Expr, S

from smoothint_sym.algebra import NormalForm, normal_form
from smoothint_sym.exact.rationals import as_rational
from smoothint_sym.exact.whole import ceiling_of, floor_of
from smoothint_sym.exact.zero import sign
from smoothint_sym.language.conditions import Requirement
from smoothint_sym.prover.recurrences.sectors import Sector, is_never_zero
from smoothint_sym.summation.relations import N, Unsupported, require_whole_slopes

_SAMPLE = sympy.Rational(37, 101)


def split_line(form: NormalForm, sector: Sector) -> tuple[Expr, Expr] | None:
    """(slopes, offset) if the form is linear in the indices, with rational slopes."""
    slopes, rest = S.Zero, form
    for index in (x for x in sector.indices if x in form.symbols):
        if not rest.is_polynomial_in(index) or rest.degree(index) != 1:
            return None
        rest, slope = rest.coefficients(index)
        if slope.number is None:
            return None
        slopes += slope.number * index
    return slopes, rest.expression() if rest.number is None else rest.number


def rational_line(form: NormalForm, sector: Sector) -> Expr | None:
    parts = split_line(form, sector)
    return parts[0] + parts[1] if parts and parts[1].is_Rational else None


def whole_line(form: NormalForm, sector: Sector) -> Expr | None:
    """The line if all its values are whole, and None if none is, for most values of parameters."""
    if (parts := split_line(form, sector)) is None:
        raise Unsupported("an argument is not linear in the indices")
    slopes, offset = parts
    require_whole_slopes(slopes)
    if offset.free_symbols:
        if not all(map(_is_real_symbol, normal_form(offset).atoms)):
            raise Unsupported("an argument may be whole for many values of a parameter")
        return None
    return slopes + offset if (offset := as_rational(offset)).is_Integer else None


def require_no_pole(x: NormalForm, sector: Sector) -> None:
    """Make sure that x is not zero or a negative integer."""
    if (line := whole_line(x, sector)) is not None:
        sector.require_at_least(line, 1)


def require_nonzero(form: NormalForm, sector: Sector) -> None:
    if form.is_zero:
        raise Unsupported("a division by zero")
    for factor, _ in form.numerator.factors()[1]:
        if len(factor.atoms) == len(factor.top) == 1 and not factor.atoms[0].is_Symbol:
            _require_nonzero_atom(factor.atoms[0], sector)
        elif not factor.symbols.isdisjoint(sector.indices):
            _require_nonzero_polynomial(factor, sector)
        else:
            _require_nonzero_constant(factor)


def _is_real_symbol(atom: Expr) -> bool:
    return bool(atom.is_Symbol and not atom.is_integer)


def is_analytic(atom: Expr) -> bool:
    """Whether an atom without indices is a number, or an entire function of the parameters."""
    if isinstance(atom, sympy.sin | sympy.cos | sympy.exp):
        return all(map(is_analytic, normal_form(atom.args[0]).atoms))
    return _is_real_symbol(atom) or bool(atom.is_number)


def _require_nonzero_constant(factor: NormalForm) -> None:
    """An analytic function that is not zero at one point vanishes only on a thin set."""
    if all(map(_is_real_symbol, factor.atoms)):
        return
    if all(map(is_analytic, factor.atoms)):
        symbols = sorted(factor.symbols, key=str)
        point = {symbol: _SAMPLE ** (1 + place) for place, symbol in enumerate(symbols)}
        if sign(factor.expression().xreplace(point)) != 0:
            return
    raise Unsupported("a divisor is not known to differ from zero")


def _require_nonzero_atom(atom: Expr, sector: Sector) -> None:
    base, exponent = atom.as_base_exp()
    if exponent == -1 and isinstance(base, sympy.gamma | sympy.factorial):
        shift = int(isinstance(base, sympy.factorial))
        require_no_pole(normal_form(base.args[0] + shift, sector.indices), sector)
    elif exponent != 1:
        require_nonzero(normal_form(base, sector.indices), sector)
    else:
        _require_nonzero_constant(normal_form(atom, sector.indices))


def _require_nonzero_polynomial(factor: NormalForm, sector: Sector) -> None:
    """For an irreducible factor that holds an index."""
    indices = [x for x in sector.indices if x in factor.symbols]
    others = [atom for atom in factor.atoms if atom not in indices]
    if not all(map(is_analytic, others)):
        raise Unsupported("a divisor is not known to differ from zero")
    if parameters := [atom for atom in others if atom.is_Symbol]:
        if len(parameters) < len(others):
            raise Unsupported("a divisor is not known to differ from zero")
        # At given indices it is a polynomial in the parameters: one coefficient must not vanish.
        require_nonzero(min(factor.collected(parameters).values(), key=_difficulty), sector)
    elif any(atom.free_symbols for atom in others):
        raise Unsupported("a divisor is not known to differ from zero")
    elif (parts := split_line(factor, sector)) is not None:
        slopes, offset = parts[0], as_rational(parts[1])
        line = slopes + offset
        if not offset.is_Rational:  # it lies between two lines, which get one sign
            sides = {sector.sign(slopes + floor_of(offset) + step) for step in (0, 1)}
            assert len(sides) == 1
        elif not is_never_zero(line):
            sector.sign(line)
    elif others and indices == [N]:
        *lower, leading = (c.expression() for c in factor.coefficients(N))
        _require_nonzero_constant(normal_form(leading))
        bound = max(ceiling_of(sign(c / leading) * c / leading) for c in lower)
        sector.require_positive(N - 1 - bound)  # Cauchy's bound on the roots
    elif others or len(indices) > 1:
        _require_definite(factor, indices, sector)
    # An irreducible polynomial of higher degree in one index has no rational root.


def _difficulty(form: NormalForm) -> tuple[int, int]:
    return len(form.atoms), int(form.top.total_degree())


def _require_definite(factor: NormalForm, indices: list[sympy.Symbol], sector: Sector) -> None:
    """A polynomial whose coefficients have one sign has it wherever the indices are positive."""
    signs = {sign(c.expression()) for c in factor.collected(indices).values()}
    if signs not in ({1}, {-1}):
        raise Unsupported("a divisor may vanish between the limits of a sum")
    for index in indices:
        sector.require_positive(index)


def discharged(form: NormalForm, sector: Sector) -> NormalForm:
    """The form without its conditions, which the sector now ensures."""
    for requirement, formula in form.conditions:
        part = normal_form(formula, sector.indices)
        if requirement is Requirement.NONZERO:
            require_nonzero(part, sector)
        elif requirement is Requirement.NO_POLE:
            require_no_pole(part, sector)
        elif (line := rational_line(part, sector)) is not None:
            sector.require_positive(line)
        elif part.symbols or sign(formula) <= 0:
            raise Unsupported("a rule of algebra needs a sign that is not known")
    return NormalForm(form.quotient.unconditional(), form.indices)
