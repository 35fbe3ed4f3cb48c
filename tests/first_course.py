"""Sums from a first course: the formula, the term, the first index, and a textbook's form.

The forms are those of standard tables, written out for these tests. The tests hold each printed
formula against the sum itself, so a form here is used only for its length.
"""

import sympy

import smoothint_sym as si

TOTALS = [
    ("x^n", 0, "1/(1-x)"),
    ("(n+1)*x^n", 0, "1/(1-x)^2"),
    ("1/((n+c)(n+c+1))", 1, "1/(c+1)"),
    ("x^n/(n+1)", 0, "-log(1-x)/x"),
    ("(-1)^n*x^(2n+1)/(2n+1)!", 0, "sin(x)"),
    ("(-1)^n*x^(2n+1)/(2n+1)", 0, "atan(x)"),
    ("x^n/n!", 0, "exp(x)"),
    ("binomial(a,n)*x^n", 0, "(1+x)^a"),
    ("binomial(2n,n)*x^n", 0, "1/sqrt(1-4*x)"),
    ("b^n/(1+b)^(n+1)", 0, "1"),
    ("1/(n^2+a^2)", 1, "(pi*a*coth(pi*a)-1)/(2*a^2)"),
    ("1/(n(n+c))", 1, "harmonic(c)/c"),
    ("H_n*x^n", 1, "-log(1-x)/(1-x)"),
    ("x^n*cos(n*u)", 0, "(1-x*cos(u))/(1-2*x*cos(u)+x^2)"),
    ("n*H_n/2^n", 1, "2+2*log(2)"),
    ("1/(2n-1)^p", 1, "(1-2^(-p))*zeta(p)"),
    ("atan(1/(n^2+n+1))", 0, "pi/2"),
    ("x^(2n)/(2n)!", 0, "cosh(x)"),
    ("(-1)^n*x^(2n)/(2n)!", 0, "cos(x)"),
    ("x^(2n+1)/(2n+1)!", 0, "sinh(x)"),
    ("x^(2n+1)/(2n+1)", 0, "atanh(x)"),
    ("(-1)^(n+1)*x^n/n", 1, "log(1+x)"),
    ("x^n/n", 1, "-log(1-x)"),
    ("x^(2n)/n", 1, "-log(1-x^2)"),
    ("n*x^n", 1, "x/(1-x)^2"),
    ("n^2*x^n", 1, "x*(1+x)/(1-x)^3"),
    ("n*x^(n-1)", 1, "1/(1-x)^2"),
    ("n*(n-1)*x^n", 2, "2*x^2/(1-x)^3"),
    ("(2n+1)*x^(2n)", 0, "(1+x^2)/(1-x^2)^2"),
    ("a*r^n", 0, "a/(1-r)"),
    ("(a+n*d)*r^n", 0, "a/(1-r)+d*r/(1-r)^2"),
    ("exp(-n*x)", 1, "1/(exp(x)-1)"),
    ("n*p*(1-p)^(n-1)", 1, "1/p"),
    ("1/(1+r)^n", 1, "1/r"),
    ("(x-1)^n/(3^n*n)", 1, "-log((4-x)/3)"),
    ("x^n/(n(n+1))", 1, "1+(1-x)*log(1-x)/x"),
    ("x^(n+1)/(n(n+1))", 1, "x+(1-x)*log(1-x)"),
    ("x^n/(n+2)", 0, "-(x+log(1-x))/x^2"),
    ("n*x^n/(n+1)", 1, "1/(1-x)+log(1-x)/x"),
    ("x^n/(2n+1)", 0, "atanh(sqrt(x))/sqrt(x)"),
    ("x^(4n+1)/(4n+1)", 0, "(atan(x)+atanh(x))/2"),
    ("(-1)^(n+1)*x^(2n)/(n*(2n-1))", 1, "2*x*atan(x)-log(1+x^2)"),
    ("n*x^n/n!", 0, "x*exp(x)"),
    ("n^2*x^n/n!", 0, "x*(x+1)*exp(x)"),
    ("x^n/(n+1)!", 0, "(exp(x)-1)/x"),
    ("x^n/(n+2)!", 0, "(exp(x)-1-x)/x^2"),
    ("x^n/n!", 2, "exp(x)-1-x"),
    ("x^n/(n!*(n+2))", 0, "((x-1)*exp(x)+1)/x^2"),
    ("(-1)^n*x^(2n)/n!", 0, "exp(-x^2)"),
    ("n*exp(-m)*m^n/n!", 0, "m"),
    ("(-1)^n*x^(2n)/(2n+1)!", 0, "sin(x)/x"),
    ("(-1)^n*x^(2n)/(2n+2)!", 0, "(1-cos(x))/x^2"),
    ("(-1)^n*n*x^(2n+1)/(2n+1)!", 0, "(x*cos(x)-sin(x))/2"),
    ("(-1)^(n+1)*2^(2n-1)*x^(2n)/(2n)!", 1, "(1-cos(2*x))/2"),
    ("x^n/(2n)!", 0, "cosh(sqrt(x))"),
    ("x^(4n)/(4n)!", 0, "(cos(x)+cosh(x))/2"),
    ("x^(3n)/(3n)!", 0, "(exp(x)+2*exp(-x/2)*cos(sqrt(3)*x/2))/3"),
    ("(-1)^n*x^(2n+1)/(n!*(2n+1))", 0, "sqrt(pi)*erf(x)/2"),
    ("(-1)^n*x^(2n+1)/((2n+1)*(2n+1)!)", 0, "Si(x)"),
    ("(-1)^n*(x/2)^(2n)/n!^2", 0, "besselj(0,x)"),
    ("x^(2n)/(n!*(n+1)!)", 0, "besseli(1,2*x)/x"),
    ("binomial(n+m,n)*x^n", 0, "(1-x)^(-m-1)"),
    ("n*binomial(a,n)*x^n", 0, "a*x*(1+x)^(a-1)"),
    ("x^n*binomial(a,n)/(n+1)", 0, "((1+x)^(a+1)-1)/(x*(a+1))"),
    ("binomial(1/2,n)*x^n", 0, "sqrt(1+x)"),
    ("binomial(2n,n)*x^n/(n+1)", 0, "(1-sqrt(1-4*x))/(2*x)"),
    ("binomial(2n,n)*x^(2n+1)/(4^n*(2n+1))", 0, "asin(x)"),
    ("(2n-1)!!/(2n)!!*x^n", 1, "1/sqrt(1-x)-1"),
    ("(2x)^(2n)/(n^2*binomial(2n,n))", 1, "2*asin(x)^2"),
    ("binomial(2n,n)^2*x^n/16^n", 0, "2*elliptic_k(x)/pi"),
    ("binomial(2n+1,n)*x^n", 0, "(1/sqrt(1-4*x)-1)/(2*x)"),
    ("rf(a,n)*rf(b,n)/(rf(c+9,n)*n!)", 0, "gamma(c+9)*gamma(c+9-a-b)/(gamma(c+9-a)*gamma(c+9-b))"),
    ("1/((n+a)(n+b))", 1, "(harmonic(a)-harmonic(b))/(a-b)"),
    ("1/((n+c)(n+c+2))", 1, "(2*c+3)/(2*(c+1)*(c+2))"),
    ("1/((n+c)(n+c+1)(n+c+2))", 1, "1/(2*(c+1)*(c+2))"),
    ("1/((a*n+1)(a*n+a+1))", 0, "1/a"),
    ("1/(n+a)^2", 0, "zeta(2,a)"),
    ("1/(n^2-a^2)", 1, "(1-pi*a*cot(pi*a))/(2*a^2)"),
    ("(-1)^n/(n^2+a^2)", 1, "(pi*a/sinh(pi*a)-1)/(2*a^2)"),
    ("1/((2n-1)^2+a^2)", 1, "pi*tanh(pi*a/2)/(4*a)"),
    ("(-1)^(n+1)/n^p", 1, "dirichlet_eta(p)"),
    ("1/(n+1)^p", 1, "zeta(p)-1"),
    ("1/n^p-1/(n+1)^p", 1, "1"),
    ("x^n*sin(n*u)", 1, "x*sin(u)/(1-2*x*cos(u)+x^2)"),
    ("cos(n*x)/2^n", 0, "(4-2*cos(x))/(5-4*cos(x))"),
    ("x^n*cos(n*u)/n", 1, "-log(1-2*x*cos(u)+x^2)/2"),
    ("x^n*sin(n*u)/n", 1, "atan(x*sin(u)/(1-x*cos(u)))"),
    ("sin(n*x)/n", 1, "(pi-x)/2"),
    ("(-1)^(n+1)*sin(n*x)/n", 1, "x/2"),
    ("cos(n*x)/n", 1, "-log(2*sin(x/2))"),
    ("cos(n*x)/n^2", 1, "pi^2/6-pi*x/2+x^2/4"),
    ("sin((2n-1)*x)/(2n-1)", 1, "pi/4"),
    ("cos(n*x)/n!", 0, "exp(cos(x))*cos(sin(x))"),
    ("n*H_n*x^n", 1, "x*(1-log(1-x))/(1-x)^2"),
    ("H_n*x^(n+1)/(n+1)", 1, "log(1-x)^2/2"),
    ("H_n/(n(n+1))", 1, "pi^2/6"),
    ("H_n^2*x^n", 1, "(polylog(2,x)+log(1-x)^2)/(1-x)"),
    ("log(1+x^2/n^2)", 1, "log(sinh(pi*x)/(pi*x))"),
    ("n^2/2^n", 1, "6"),
    ("1/(n*(n+10^6))", 1, "harmonic(1000000,evaluate=False)/1000000"),
]
PARTIAL_SUMS = [
    ("x^n", 0, "(1-x^(N+1))/(1-x)"),
    ("1/((n+c)(n+c+1))", 1, "N/((c+1)*(N+c+1))"),
    ("1/(4n^2-1)", 1, "N/(2*N+1)"),
    ("n/(n+1)!", 1, "1-1/factorial(N+1)"),
    ("1/(n(n+1))", 1, "N/(N+1)"),
    ("1/(n(n+1)(n+2))", 1, "N*(N+3)/(4*(N+1)*(N+2))"),
    ("n*2^n", 1, "(N-1)*2^(N+1)+2"),
    ("(2n-1)^2", 1, "N*(4*N^2-1)/3"),
    ("binomial(2n,n)/4^n", 0, "(2*N+1)*binomial(2*N,N)/4^N"),
    ("n*n!", 1, "factorial(N+1)-1"),
    ("H_n", 1, "(N+1)*harmonic(N)-N"),
    ("a+n*d", 0, "(N+1)*(2*a+N*d)/2"),
    ("sin(n*x)", 1, "sin(N*x/2)*sin((N+1)*x/2)/sin(x/2)"),
    ("sin((2n-1)*x)", 1, "sin(N*x)^2/sin(x)"),
    ("log(1+1/n)", 1, "log(N+1)"),
    ("binomial(n+m,n)", 0, "binomial(N+m+1,N)"),
    ("n", 1, "N*(N+1)/2"),
    ("n^2", 1, "N*(N+1)*(2*N+1)/6"),
    ("n^3", 1, "N^2*(N+1)^2/4"),
    ("2n-1", 1, "N^2"),
    ("n*(n+1)", 1, "N*(N+1)*(N+2)/3"),
    ("(-1)^(n+1)*n^2", 1, "(-1)^(N+1)*N*(N+1)/2"),
    ("2^n", 0, "2^(N+1)-1"),
    ("n/2^n", 1, "2-(N+2)/2^N"),
    ("a*r^(n-1)", 1, "a*(1-r^N)/(1-r)"),
    ("n*x^n", 1, "x*(1-(N+1)*x^N+N*x^(N+1))/(1-x)^2"),
    ("x^(2n)", 0, "(1-x^(2*N+2))/(1-x^2)"),
    ("1/((3n-2)(3n+1))", 1, "N/(3*N+1)"),
    ("1/(n(n+2))", 1, "N*(3*N+5)/(4*(N+1)*(N+2))"),
    ("(2n+1)/(n^2*(n+1)^2)", 1, "1-1/(N+1)^2"),
    ("1/((a+n*d)(a+(n+1)*d))", 0, "(N+1)/(a*(a+(N+1)*d))"),
    ("1/(n+a)", 1, "harmonic(N+a)-harmonic(a)"),
    ("1/(sqrt(n)+sqrt(n+1))", 1, "sqrt(N+1)-1"),
    ("log(n)", 1, "log(factorial(N))"),
    ("log(1-1/n^2)", 2, "log((N+1)/(2*N))"),
    ("log(1+1/(n+c))", 1, "log((N+c+1)/(c+1))"),
    ("(n^2+1)*n!", 1, "N*factorial(N+1)"),
    ("(-1)^n*binomial(m,n)", 0, "(-1)^N*binomial(m-1,N)"),
    ("binomial(n+2,2)", 0, "(N+1)*(N+2)*(N+3)/6"),
    ("n*H_n", 1, "N*(N+1)*harmonic(N)/2-N*(N-1)/4"),
    ("H_n^2", 1, "(N+1)*harmonic(N)^2-(2*N+1)*harmonic(N)+2*N"),
    ("H_n/n", 1, "(harmonic(N)^2+harmonic(N,2))/2"),
    ("cos(n*x)", 1, "sin(N*x/2)*cos((N+1)*x/2)/sin(x/2)"),
    ("cos((2n-1)*x)", 1, "sin(2*N*x)/(2*sin(x))"),
    ("sin(a+n*d)", 0, "sin((N+1)*d/2)*sin(a+N*d/2)/sin(d/2)"),
    ("sin(n*x)^2", 1, "N/2-sin(N*x)*cos((N+1)*x)/(2*sin(x))"),
    ("n*sin(n*x)", 1, "((N+1)*sin(N*x)-N*sin((N+1)*x))/(4*sin(x/2)^2)"),
]
TAILS = [
    ("n^2/2^n", 1, "(N^2+4*N+6)/2^N"),
    ("1/(n(n+1))", 1, "1/(N+1)"),
    ("x^n", 1, "x^(N+1)/(1-x)"),
]
ROWS = [
    (name, *row)
    for name, rows in (("total", TOTALS), ("partial-sum", PARTIAL_SUMS), ("tail", TAILS))
    for row in rows
]
POINTS = [
    dict(zip("xabcdmpru", values.split(), strict=True))
    for values in ("1/5 3/7 5/4 2/3 3/2 5/2 7/4 1/3 1", "-2/9 -1/3 1/2 -3/2 -5/7 2 3/2 -2/5 -4")
]


def read(text):
    """One of the forms above, which are this file's own text."""
    return sympy.sympify(text, {name: sympy.Symbol(name) for name in [*POINTS[0], "N"]})


def direct_sum(term, first, name, values, last=7):
    """The sum by adding terms in SymPy, or for a series the certified numerical sum."""
    member = si.family(term, first_index=first, **values)
    if name == "total":
        return float(si.total(member))
    term = member.expression()
    head = float(sum(term.subs("n", n) for n in range(first, last + 1)))
    return head if name == "partial-sum" else float(si.total(member)) - head
