"""Formulas in place and time, parsed into a tree and walked by simpleeval, never run as Python."""

import ast
import re
import threading
import unicodedata
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import lru_cache, reduce
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from simpleeval import SimpleEval

from apwb.errors import unknown
from apwb.physics.grid import Array
from apwb.size_limits import MAX_FORMULA_CHARACTERS, MAX_FORMULA_DEPTH

_CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
FUNCTIONS: dict[str, Any] = {
    **{name: getattr(np, name) for name in ("abs", "sqrt", "exp", "log", "minimum", "maximum")},
    **{name: getattr(np, name) for name in _CIRCULAR},
    **{prefix + name: getattr(np, "arc" + name) for name in _CIRCULAR for prefix in ("a", "arc")},
    "arctan2": np.arctan2,
    "hypot": np.hypot,
    "sech": lambda x: 1 / np.cosh(x),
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
# Python's parser warns about these, and its warnings cannot be silenced for one thread alone.
_KEYWORD_AFTER_NUMBER = re.compile(r"(?<=[\d.])(?=and|or|not|i[fns]|else|for)")
_PARSING = threading.Lock()
_LONG_CHAIN = 16

Values: TypeAlias = Mapping[str, Array | float]


@lru_cache(maxsize=256)
def parse_formula(text: str) -> "Formula":
    return Formula(text)


class Formula:
    """A checked formula. Anything but arithmetic and the known functions is a ValueError."""

    def __init__(self, text: str) -> None:
        if len(text) > MAX_FORMULA_CHARACTERS:
            raise ValueError(f"a formula may have {MAX_FORMULA_CHARACTERS} characters at most")
        plain = unicodedata.normalize("NFKC", text.translate(_TYPESET))
        self._text = _KEYWORD_AFTER_NUMBER.sub(" ", " ".join(plain.lower().split()))
        self.variables: set[str] = set()
        try:
            self.tree = _shallow(_syntax_tree(self._text))
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise ValueError(
                f"cannot read the formula {text[:80]!r}; check its brackets, "
                "and write every product with *, as in 2*x"
            ) from None
        self._check(self.tree, depth=0)

    def __call__(self, variables: Values) -> Array:
        return value_of(self.tree, variables)

    def allow_only(self, names: Collection[str]) -> None:
        for name in sorted(self.variables.difference(names)):
            if name == "e":
                raise ValueError("unknown name 'e'; write exp(x) for e^x")
            known = ", ".join(names) + " and pi" if names else "pi"
            hint = "; y needs a `domain` of two dimensions" * (name == "y" and "x" in names)
            raise ValueError(f"cannot use '{name[:60]}' here, only {known}{hint}")

    def _check(self, node: ast.AST, depth: int) -> None:
        if depth > MAX_FORMULA_DEPTH:
            raise ValueError(f"a formula may nest {MAX_FORMULA_DEPTH} operations at most")
        children: list[ast.AST] = []
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                node.value = float(str(number))  # by way of text, a huge integer becomes inf
            case ast.Name(id=name):
                self.variables |= {name} - {"pi"}
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                if name not in FUNCTIONS:
                    raise ValueError(unknown("function", name, FUNCTIONS))
                wanted = getattr(FUNCTIONS[name], "nin", 3 if name == "where" else 1)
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


def _syntax_tree(text: str) -> ast.expr:
    if "\\" in text:
        raise SyntaxError("a backslash")
    # Python 3.11's parser fails if another thread parses meanwhile, even outside this lock.
    with _PARSING:
        for _ in range(10):
            with suppress(SystemError):
                return ast.parse(text, mode="eval").body
        return ast.parse(text, mode="eval").body


def _shallow(node: ast.expr) -> ast.expr:
    """The tree with each long sum or product in pairs. Python nests one a level for each term."""
    for join, undo, neutral in ((ast.Add, ast.Sub, 0.0), (ast.Mult, ast.Div, 1.0)):
        terms, rest = [], node
        while isinstance(rest, ast.BinOp) and isinstance(rest.op, join | undo):
            undone = ast.BinOp(ast.Constant(neutral), undo(), rest.right)
            terms.append(rest.right if isinstance(rest.op, join) else undone)
            rest = rest.left
        if len(terms) > _LONG_CHAIN:
            terms = [_shallow(term) for term in (rest, *reversed(terms))]
            while len(terms) > 1:
                pairs = zip(terms[::2], terms[1::2], strict=False)
                terms = [
                    *(ast.BinOp(a, join(), b) for a, b in pairs),
                    *terms[len(terms) // 2 * 2 :],
                ]
            return terms[0]
    for name, child in ast.iter_fields(node):
        if isinstance(child, ast.expr):
            setattr(node, name, _shallow(child))
        elif isinstance(child, list):
            child[:] = [_shallow(each) if isinstance(each, ast.expr) else each for each in child]
    return node


def value_of(tree: ast.expr, variables: Values) -> Array:
    """The value of a checked formula's tree, or of a part of it."""
    return _EVALUATOR.value(tree, variables)


class _ArrayEval(SimpleEval):
    """simpleeval on float arrays, so that 9**9**9 overflows at once and 0 < x < 1 works."""

    def __init__(self) -> None:
        super().__init__(operators=_OPERATORS, functions=FUNCTIONS, names={})
        self.nodes[ast.Constant] = lambda node: node.value
        self._in_use = threading.Lock()

    @np.errstate(all="ignore")  # the caller reports non-finite values, with their place
    def value(self, tree: ast.expr, variables: Values) -> Array:
        with self._in_use:
            self.names = {"pi": np.pi, **variables}
            values = self.eval("", tree)
            self.names = {}
        return values

    def _eval_compare(self, node: ast.Compare) -> Array:
        operands = pairwise(self._eval(term) for term in (node.left, *node.comparators))
        tests = (_OPERATORS[type(op)](*pair) for op, pair in zip(node.ops, operands, strict=True))
        return reduce(np.multiply, tests)

    def _eval_boolop(self, node: ast.BoolOp) -> Array:
        return reduce(_OPERATORS[type(node.op)], (self._eval(term) for term in node.values))


# One for all, because making one is slow and changes the warning filters of every thread.
_EVALUATOR = _ArrayEval()
