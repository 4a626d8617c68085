"""Linear expressions for one step."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ONE = 0  # variable 0 and input 0 both stand for the number 1


class Term(NamedTuple):
    """A variable, `lag` steps back, times an input."""

    variable: int = ONE
    lag: int = 0
    input: int = ONE


class Expression:
    """A sum of terms. It is linear in the variables; an input may be a coefficient."""

    __array_priority__ = 100  # numpy numbers on the left defer to these operators

    def __init__(self, terms: Mapping[Term, float]) -> None:
        self.terms = {term: factor for term, factor in terms.items() if factor}

    @classmethod
    def of(cls, value: "Value") -> "Expression":
        return value if isinstance(value, Expression) else cls({Term(): float(value)})

    @property
    def index(self) -> int:
        """The position of a lone variable or input."""
        (term,) = self.terms
        return term.variable or term.input

    @property
    def is_known(self) -> bool:
        """Whether the inputs alone settle it."""
        return all(term.variable == ONE for term in self.terms)

    def at(self, inputs: NDArray[np.float64]) -> NDArray[np.float64]:
        """A known expression's value for each row of inputs."""
        return sum((factor * inputs[:, term.input] for term, factor in self.terms.items()), np.zeros(len(inputs)))

    def lagged(self, steps: int) -> "Expression":
        return Expression({term._replace(lag=term.lag + steps): factor for term, factor in self.terms.items()})

    def __add__(self, other: "Value") -> "Expression":
        return total((self, other))

    def __mul__(self, other: "Value") -> "Expression":
        products = []
        for left, left_factor in self.terms.items():
            for right, right_factor in Expression.of(other).terms.items():
                if (left.variable and right.variable) or (left.input and right.input):
                    raise TypeError("a term may hold one variable and one input")
                term = Term(left.variable or right.variable, left.lag + right.lag, left.input or right.input)
                products.append(Expression({term: left_factor * right_factor}))
        return total(products)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Expression":
        return self * -1.0

    def __sub__(self, other: "Value") -> "Expression":
        return self + -other

    def __rsub__(self, other: float) -> "Expression":
        return -self + other

    def __truediv__(self, divisor: float) -> "Expression":
        return self * (1 / divisor)

    def __le__(self, other: "Value") -> "Relation":
        return Relation(-float("inf"), self - other, 0.0)

    def __ge__(self, other: "Value") -> "Relation":
        return Relation(0.0, self - other, float("inf"))

    def __eq__(self, other: "Value") -> "Relation":  # type: ignore[override]
        return Relation(0.0, self - other, 0.0)


Value = Expression | float


class Relation(NamedTuple):
    """lower <= body <= upper."""

    lower: Value
    body: Expression
    upper: Value


def total(values: Iterable[Value]) -> Expression:
    terms: dict[Term, float] = {}
    for value in values:
        for term, factor in Expression.of(value).terms.items():
            terms[term] = terms.get(term, 0.0) + factor
    return Expression(terms)
