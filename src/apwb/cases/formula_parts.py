"""What a formula's tree tells: where it changes abruptly, and how it parts into place and time."""

import ast
import math
from collections.abc import Collection, Iterator
from itertools import pairwise, product
from typing import NamedTuple

_ONE, _ZERO = ast.Constant(1.0), ast.Constant(0.0)
_MOST_TERMS = 8


def names_in(tree: ast.AST) -> set[str]:
    """The names that a tree uses, those of functions aside."""
    called = {id(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    used = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
    return {node.id for node in used if id(node) not in called} - {"pi"}


def is_quadratic(tree: ast.expr, names: Collection[str]) -> bool:
    """Whether a formula is plainly a polynomial of degree 2 or less, which hides nothing thin."""

    def degree(node: ast.expr) -> float:
        match node:
            case ast.Name(id=name):
                return name in names
            case ast.UnaryOp(op=ast.USub() | ast.UAdd(), operand=operand):
                return degree(operand)
            case ast.BinOp(op=ast.Add() | ast.Sub(), left=a, right=b):
                return max(degree(a), degree(b))
            case ast.BinOp(op=ast.Mult(), left=a, right=b):
                return degree(a) + degree(b)
            case ast.BinOp(op=ast.Div(), left=a, right=b) if not degree(b):
                return degree(a)
            case ast.BinOp(op=ast.Pow(), left=a, right=ast.Constant(value=2)):
                return 2 * degree(a)
        return 0 if names_in(node).isdisjoint(names) else math.inf

    return degree(tree) <= 2


def switches(tree: ast.expr, name: str) -> list[ast.expr]:
    """Formulas in `name` that change sign where this one may jump, bend or peak."""
    found = (switch for node in ast.walk(tree) for switch in _switches_of(node))
    return list({ast.dump(each): each for each in found if name in names_in(each)}.values())


def _switches_of(node: ast.AST) -> Iterator[ast.expr]:
    def applied(function: str, argument: ast.expr) -> ast.expr:
        return ast.Call(ast.Name(function), [argument], [])

    match node:
        case ast.Compare(left=first, comparators=others):
            yield from (ast.BinOp(a, ast.Sub(), b) for a, b in pairwise([first, *others]))
        case ast.Call(func=ast.Name(id="minimum" | "maximum"), args=[a, b]):
            yield ast.BinOp(a, ast.Sub(), b)
        case ast.Call(func=ast.Name(id="sin" | "cos" | "tan" as name), args=[angle]):
            yield applied("sin" if name == "cos" else "cos", angle)
        case ast.Call(func=ast.Name(id=name), args=arguments) if name != "where":
            yield from arguments
        case ast.BinOp(op=ast.Mod() | ast.FloorDiv(), left=a, right=b):
            yield applied("sin", ast.BinOp(ast.Name("pi"), ast.Mult(), ast.BinOp(a, ast.Div(), b)))
        case ast.BinOp(op=ast.Pow(), left=base):
            yield base
        case ast.BinOp(op=ast.Add() | ast.Sub()):  # like the factors of (t − 5)(t − 5)
            yield node


class Term(NamedTuple):
    """A product of a formula without t, and one with nothing that varies in space."""

    pattern: ast.expr
    rate: ast.expr


def separated(tree: ast.expr, spatial: Collection[str]) -> list[Term] | None:
    """The formula as a sum of a few such products, if it plainly is one."""
    names = names_in(tree)
    if names.isdisjoint(spatial):
        return [Term(_ONE, tree)]
    if "t" not in names:
        return [Term(tree, _ONE)]
    if isinstance(tree, ast.Call):
        operands = tree.args
    else:
        operands = [each for each in ast.iter_child_nodes(tree) if isinstance(each, ast.expr)]
    parts = [terms for each in operands if (terms := separated(each, spatial))]
    terms = _combined(tree, parts) if len(parts) == len(operands) else []
    return terms if 0 < len(terms) <= _MOST_TERMS else None


def _combined(node: ast.expr, parts: list[list[Term]]) -> list[Term]:
    match node, parts:
        case ast.BinOp(op=ast.Add()), [left, right]:
            return left + right
        case ast.BinOp(op=ast.Sub()), [left, right]:
            return left + _negated(right)
        case ast.UnaryOp(op=ast.USub()), [terms]:
            return _negated(terms)
        case (ast.BinOp(op=ast.Mult() as op), [left, right]) | (
            ast.BinOp(op=ast.Div() | ast.BitAnd() as op),
            [left, [_] as right],
        ) if len(left) == 1 or not isinstance(op, ast.BitAnd):
            return [
                Term(ast.BinOp(a.pattern, op, b.pattern), ast.BinOp(a.rate, op, b.rate))
                for a, b in product(left, right)
            ]
        case ast.BoolOp(op=ast.And()), _ if all(len(each) == 1 for each in parts):
            patterns, rates = zip(*(each[0] for each in parts), strict=True)
            return [Term(ast.BoolOp(ast.And(), [*patterns]), ast.BoolOp(ast.And(), [*rates]))]
        case ast.Call(func=ast.Name(id="where"), args=[_, _, otherwise]), [[test], yes, no]:
            here, now = test
            terms = [Term(_where(here, p, _ZERO), _where(now, r, _ZERO)) for p, r in yes]
            if not (isinstance(otherwise, ast.Constant) and otherwise.value == 0):
                terms += [Term(_where(here, _ZERO, p), r) for p, r in no]
                terms += [Term(_where(here, p, _ZERO), _where(now, _ZERO, r)) for p, r in no]
            return terms
    return []


def _negated(terms: list[Term]) -> list[Term]:
    return [Term(ast.UnaryOp(ast.USub(), pattern), rate) for pattern, rate in terms]


def _where(test: ast.expr, yes: ast.expr, no: ast.expr) -> ast.expr:
    return ast.Call(ast.Name("where"), [test, yes, no], [])
