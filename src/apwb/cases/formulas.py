"""Formulas in x. They are parsed into a tree and walked by simpleeval, never run as Python."""

import ast
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
from simpleeval import SimpleEval

from apwb.errors import unknown
from apwb.limits import MAX_FORMULA_CHARACTERS, MAX_FORMULA_DEPTH
from apwb.physics.grid import Array

VARIABLES = ("x", "pi", "equilibrium", "discrete_equilibrium")

_CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS: dict[str, Any] = {
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "log", "minimum", "maximum")},
    **{name: getattr(np, name) for name in _CIRCULAR},
    **{prefix + name: getattr(np, "arc" + name) for name in _CIRCULAR for prefix in ("a", "arc")},
    "arctan2": np.arctan2,
    "where": np.where,
}


def _zero_or_one(test: Callable[..., Any]) -> Callable[..., Array]:
    """Truth as a float, so that `(x < 1) - (x < 0)` is plain arithmetic."""
    return lambda *operands: np.asarray(test(*operands), dtype=float)


_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
    ast.Lt: _zero_or_one(np.less),
    ast.LtE: _zero_or_one(np.less_equal),
    ast.Gt: _zero_or_one(np.greater),
    ast.GtE: _zero_or_one(np.greater_equal),
    ast.Eq: _zero_or_one(np.equal),
    ast.NotEq: _zero_or_one(np.not_equal),
    **dict.fromkeys((ast.And, ast.BitAnd), _zero_or_one(np.logical_and)),
    **dict.fromkeys((ast.Or, ast.BitOr), _zero_or_one(np.logical_or)),
    **dict.fromkeys((ast.Not, ast.Invert), _zero_or_one(np.logical_not)),
}
_STRUCTURE = (ast.BinOp, ast.UnaryOp, ast.BoolOp, ast.Compare, ast.Load, *_OPERATORS)
_TYPESET = str.maketrans(
    {"^": "**", "−": "-", "–": "-", "×": "*", "·": "*", "π": "pi", "≤": "<=", "≥": ">="}
    | {"²": "**2", "³": "**3"}
)


class Formula:
    """A checked formula. Anything but arithmetic on the known names is a ValueError."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_FORMULA_CHARACTERS:
            raise ValueError(f"a formula may have {MAX_FORMULA_CHARACTERS} characters at most")
        plain = unicodedata.normalize("NFKC", text.translate(_TYPESET))
        self._text = " ".join(plain.lower().split())
        self.variables: set[str] = set()
        try:
            with warnings.catch_warnings(action="ignore"):
                self._tree = ast.parse(self._text, mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise ValueError(
                f"cannot read the formula {text[:80]!r}; check its brackets, "
                "and write every product with *, as in 2*x"
            ) from None
        self._check(self._tree, depth=0)

    def __call__(self, variables: Mapping[str, Array]) -> Array:
        with np.errstate(all="ignore"):  # the caller reports non-finite values, with their place
            return _ArrayEval({"pi": np.pi, **variables}).eval(self._text, self._tree)

    def _check(self, node: ast.AST, depth: int) -> None:
        if depth > MAX_FORMULA_DEPTH:
            raise ValueError(f"a formula may nest {MAX_FORMULA_DEPTH} operations at most")
        children: list[ast.AST] = []
        match node:
            case ast.Constant(value=int() | float()):
                pass
            case ast.Name(id=name):
                if name == "e":
                    raise ValueError("unknown name 'e'; write exp(x) for e^x")
                if name not in VARIABLES:
                    raise ValueError(unknown("name", name, VARIABLES))
                self.variables.add(name)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                if name not in FUNCTIONS:
                    raise ValueError(unknown("function", name, FUNCTIONS))
                wanted = getattr(FUNCTIONS[name], "nin", 3)
                if len(arguments) != wanted:
                    raise ValueError(f"{name} takes {wanted} argument(s), not {len(arguments)}")
                children += arguments
            case ast.Compare(comparators=[ast.BinOp(op=ast.BitAnd() | ast.BitOr()), _, *_]):
                raise ValueError("put brackets round comparisons joined by & or |")
            case ast.Tuple():
                raise ValueError("stray comma; write decimals with a point, as in 0.5")
            case _ if isinstance(node, _STRUCTURE):
                children += ast.iter_child_nodes(node)
            case _:
                part = ast.get_source_segment(self._text, node) or self._text
                raise ValueError(
                    f"{part[:80]!r} is not allowed; a formula has only numbers, x, arithmetic, "
                    "comparisons and functions such as exp(x) or where(x < 0.5, 1, 0)"
                )
        for child in children:
            self._check(child, depth + 1)


class _ArrayEval(SimpleEval):
    """simpleeval on float arrays, so that 9**9**9 overflows at once and 0 < x < 1 works."""

    def __init__(self, names: Mapping[str, Any]) -> None:
        super().__init__(operators=_OPERATORS, functions=FUNCTIONS, names=names)
        self.nodes[ast.Constant] = lambda node: np.float64(str(node.value))

    def _eval_compare(self, node: ast.Compare) -> Array:
        operands = pairwise(self._eval(term) for term in (node.left, *node.comparators))
        tests = (_OPERATORS[type(op)](*pair) for op, pair in zip(node.ops, operands, strict=True))
        return reduce(np.multiply, tests)

    def _eval_boolop(self, node: ast.BoolOp) -> Array:
        return reduce(_OPERATORS[type(node.op)], (self._eval(term) for term in node.values))
