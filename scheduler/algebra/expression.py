"""Linear expressions for one step."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

ONE = 0  # variable 0 and input 0 both stand for the number 1

InputKey = tuple[Any, Any]
"""A series by its `Key`, or a parameter by its owner and a member of an `Enum`."""


class Term(NamedTuple):
    """A variable, `lag` steps back, times an input."""

    variable: int = ONE
    lag: int = 0
    input: int = ONE


class Expression:
    """A sum of terms. It is linear in the variables; an input may be a coefficient."""

    __array_priority__ = 100  # numpy numbers on the left defer to these operators

    def __init__(self, terms: Mapping[Term, float], inputs: "InputColumns | None" = None) -> None:
        self.inputs = inputs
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
        return Expression(
            {term._replace(lag=term.lag + steps): factor for term, factor in self.terms.items()}, self.inputs
        )

    def __add__(self, other: "Value") -> "Expression":
        return total((self, other))

    def __mul__(self, other: "Value") -> "Expression":
        other = Expression.of(other)
        products = []
        inputs = self.inputs or other.inputs
        for left, left_factor in self.terms.items():
            for right, right_factor in other.terms.items():
                if left.variable and right.variable:
                    raise TypeError("a term may hold one variable")
                if inputs and left.input and right.input:
                    coefficient = inputs.product(left.input, right.input)
                else:
                    coefficient = left.input or right.input
                term = Term(left.variable or right.variable, left.lag + right.lag, coefficient)
                products.append(Expression({term: left_factor * right_factor}, inputs))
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
    inputs = None
    for value in map(Expression.of, values):
        inputs = inputs or value.inputs
        for term, factor in value.terms.items():
            terms[term] = terms.get(term, 0.0) + factor
    return Expression(terms, inputs)


class InputColumns(dict[InputKey, int]):
    """The column of each of a stage's inputs, and the rules for those that follow from others."""

    def __init__(self) -> None:
        super().__init__({(None, ONE): ONE})
        self._rules: list[tuple[int, Callable[..., Any], list[Expression]]] = []
        self._products: dict[tuple[int, int], int] = {}

    def named(self, key: InputKey) -> Expression:
        return Expression({Term(input=self.setdefault(key, len(self))): 1.0}, self)

    def unnamed(self) -> Expression:
        """A new input, which its owner fills in by its index."""
        return self.named((None, len(self)))

    def derive(self, rule: Callable[..., Any], *values: Value) -> Value:
        """A numpy function of known values. Of plain numbers it is a plain number, and costs nothing later."""
        if not any(isinstance(value, Expression) for value in values):
            return float(rule(*values))
        result = self.unnamed()
        self._rules.append((result.index, rule, [Expression.of(value) for value in values]))
        return result

    def product(self, one: int, other: int) -> int:
        if (one, other) not in self._products:
            factors = [Expression({Term(input=each): 1.0}) for each in (one, other)]
            self._products[one, other] = Expression.of(self.derive(np.multiply, *factors)).index
        return self._products[one, other]

    def fill(self, rows: NDArray[np.float64]) -> None:
        for column, rule, values in self._rules:
            rows[:, column] = rule(*(value.at(rows) for value in values))
