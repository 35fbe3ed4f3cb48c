"""One value for each N of a range or an array."""

import sys
from collections.abc import Callable, Iterable
from functools import wraps
from itertools import islice
from typing import Any, Protocol, cast, overload

from smoothint_sym import limits
from smoothint_sym.errors import SmoothintError
from smoothint_sym.language.inputs import Number
from smoothint_sym.numeric.value import Value
from smoothint_sym.series.family import FamilyLike
from smoothint_sym.series.family import family as read_family


class Quantity(Protocol):
    """A function of a family and an index, which also takes many indices."""

    @overload
    def __call__(
        self, family: FamilyLike, n: Number, digits: int | None = None, **how: Any
    ) -> Value: ...
    @overload
    def __call__(
        self, family: FamilyLike, n: Iterable[Any], digits: int | None = None, **how: Any
    ) -> Any: ...


def for_each_index(quantity: Callable[..., Value]) -> Quantity:
    """Many N give a list of values. A NumPy array gives an array of them, of the same shape."""

    @wraps(quantity)
    def for_one_or_many(family: FamilyLike, n: Any, *args: Any, **how: Any) -> Any:
        if type(n) is int or isinstance(n, str | bytes) or not _is_collection(n):
            return quantity(family, n, *args, **how)
        members, numpy = read_family(family), sys.modules.get("numpy")
        is_array = numpy is not None and isinstance(n, numpy.ndarray)
        indices = list(islice(n.ravel() if is_array else n, limits.MAX_VALUES + 1))
        if len(indices) > limits.MAX_VALUES:
            raise SmoothintError(
                f"at most {limits.MAX_VALUES:,} values at once: a table can have more"
            )
        values = [quantity(members, index, *args, **how) for index in indices]
        if numpy is None or not is_array:
            return values
        return numpy.fromiter(values, object, len(values)).reshape(n.shape)

    return cast(Quantity, for_one_or_many)


def _is_collection(n: object) -> bool:
    """An array of no dimensions is a single number."""
    return isinstance(n, Iterable) and getattr(n, "ndim", 1) > 0
