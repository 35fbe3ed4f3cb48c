"""The LaTeX for one name, sign or letter. It comes from a fixed vocabulary, never from the text."""

import re
import unicodedata

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Phi Psi Omega"
)
GREEK = frozenset(_GREEK_NAMES.split())
_ELEMENTARY_NAMES = "log ln sin cos tan cot sec csc sinh cosh tanh coth"
ELEMENTARY = {*_ELEMENTARY_NAMES.split(), "asin", "acos", "atan"}  # may be written as in sin²x
_OPERATORS = {*_ELEMENTARY_NAMES.split(), "exp", "arctan", "min", "max", "sup", "lim"}


def _pairs(row: str) -> dict[str, str]:
    return dict(pair.split(":") for pair in row.split())


_COMMANDS = _pairs(
    "≤:le <=:le ≥:ge >=:ge ≠:ne !=:ne ≈:approx ~:sim →:to ->:to ↦:mapsto ±:pm ×:times ·:cdot "
    "∞:infty Σ:sum Π:prod ∫:int ∈:in ∉:notin ∂:partial ⌊:lfloor ⌋:rfloor ⌈:lceil ⌉:rceil …:dots "
    "...:dots \\:backslash §:S √:surd ∪:cup ⇒:Rightarrow ⇔:Leftrightarrow ≡:equiv"
)
_LITERAL = {
    "total": r"S(\infty)",
    "−": "-",
    **dict.fromkeys("'′", "{}'"),
    "″": "{}''",
    "^": r"\hat{}",
    "°": r"{}^{\circ}",
    **dict(zip("ℕℤℚℝ", (rf"\mathbf{{{letter}}}" for letter in "NZQR"), strict=True)),
    **{c: "\\" + c for c in "%&#${}_"},
}
_IN_TEXT = {
    **{c: "\\" + c for c in "%&#${}_"},
    **{c: f"${c}$" for c in "<>|"},
    **{
        c: rf"{{\{name}}}" for c, name in _pairs("ß:ss ø:o Ø:O ł:l Ł:L æ:ae Æ:AE œ:oe Œ:OE").items()
    },
    **_pairs("–:-- —:--- ‘:` ’:' “:`` ”:'' \":'' đ:d Đ:D ð:d þ:th «:`` »:''"),
    "[": "{[}",  # at the start of a row of a table, it would be an argument of the line break
    "ı": r"{\i}",
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "§": r"\S{}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328",
        "`'^~=u.\"rHvdccc",
        strict=True,
    )
)
# LaTeX sets Cyrillic only with a package, so it is transliterated as in English journals.
_CYRILLIC = _pairs(
    "а:a б:b в:v г:g д:d е:e ё:ë ж:zh з:z и:i й:ĭ к:k л:l м:m н:n о:o п:p р:r с:s т:t у:u ф:f х:kh "
    "ц:ts ч:ch ш:sh щ:shch ъ:” ы:y ь:’ э:è ю:yu я:ya і:i ї:ï є:ye ґ:g"
)
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo", strict=True))


def greek_name(letter: str) -> str | None:
    """The name of a Greek letter that LaTeX has a command for, such as "alpha" for α."""
    words = unicodedata.name(letter, "").split() if len(letter) == 1 else []
    if words[:1] != ["GREEK"]:
        return None
    name = words[-1].lower().replace("lamda", "lambda")
    name = name.title() if "CAPITAL" in words else name
    return name if name in GREEK else None


def latex_name(name: str) -> str:
    """An index or a parameter, for math mode. Only its letters and digits reach TeX."""
    if name in GREEK:
        return r"\varepsilon" if name == "epsilon" else "\\" + name
    match = re.fullmatch(r"([A-Za-z]+)(?:_([A-Za-z])|_?([0-9]*))", name)
    if match and (len(match[1]) == 1 or match[1] in GREEK):
        letter, below = match[1], match[2] or match[3]
        return f"{latex_name(letter)}_{{{below}}}" if below else letter
    return r"\mathit{" + re.sub(r"[^A-Za-z0-9]", r"\\_", name) + "}"


def latex_token(token: str) -> str:
    """A word or a sign, for math mode."""
    if token in _LITERAL:
        return _LITERAL[token]
    if token in _COMMANDS or token in _OPERATORS:
        return "\\" + _COMMANDS.get(token, token)
    if name := greek_name(token):
        return latex_name(name)
    if not token.isascii():
        return rf"\text{{{text_latex(token)}}}"
    if token[0].isalpha() and len(token) > 1:
        return r"\operatorname{" + token.replace("_", r"\_") + "}"
    return token if token.isprintable() else " "


def text_latex(text: str) -> str:
    """Any text, to be set as itself by LaTeX without packages."""
    return "".join(map(_character, unicodedata.normalize("NFC", text))).replace("$$", "")


def _character(c: str) -> str:
    if c in _IN_TEXT:
        return _IN_TEXT[c]
    if c.isspace() or not c.isprintable():
        return " "
    if c.isascii():
        return c
    if c in _COMMANDS or c in _LITERAL or greek_name(c):
        return f"${latex_token(c)}$"
    if c in _LIKE_LATIN:
        return _LIKE_LATIN[c]
    if latin := _CYRILLIC.get(c.lower()):
        return text_latex(latin.capitalize() if c.isupper() else latin)
    base, *marks = list(unicodedata.normalize("NFD", c))
    if marks and base.isalpha() and all(unicodedata.combining(mark) for mark in marks):
        letter = r"{\i}" if base == "i" else _character(base)
        for accent in filter(None, map(_ACCENTS.get, marks if base.isascii() else [])):
            letter = f"\\{accent}{{{letter}}}".replace(r"{{\i}}", r"{\i}")
        return letter
    form, _, code = unicodedata.decomposition(c).partition(" ")
    if form in ("<super>", "<sub>") and " " not in code:
        return f"${{}}{'^' if form == '<super>' else '_'}{{{latex_token(chr(int(code, 16)))}}}$"
    if (spelled := unicodedata.normalize("NFKC", c)) != c:
        return text_latex(spelled.replace("⁄", "/"))
    return f"{{[}}U+{ord(c):04X}]"  # no standard font has it
