"""Formula text -> expression. The text is parsed against an allow-list and is never executed."""

import ast
import math
import re
from functools import reduce

from engine.errors import InputError, suggest
from engine.language import tr
from engine.model.expression import COMPARISONS, FUNCTIONS, ONE, Expr, apply, number, symbol

MAX_LENGTH = 4000
MAX_DEPTH = 300
MAX_EXPONENT = 100

NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<name>{NAME.pattern})|(?P<operator>\*\*|[<>=!]=|[-+*/^(),<>])|(?P<other>\S)"
)
_TYPESET_SIGNS = str.maketrans(
    dict(zip("−–×·÷≤≥≠", [*"--**/", "<=", ">=", "!="], strict=True))
)  # as in papers
_BINARY = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "pow"}
_SIGNS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}


def parse_formula(text: str) -> Expr:
    if len(text) > MAX_LENGTH:
        raise InputError(
            tr("The formula is over {n} characters. Split it into definitions.", n=MAX_LENGTH)
        )
    source, leaves = _disguise(text)
    try:
        tree = ast.parse(source, mode="eval")
    except (SyntaxError, RecursionError, MemoryError):
        raise _unreadable(text) from None
    return _convert(tree.body, leaves, text, depth=0)


def with_name_replaced(text: str, old: str, new: str) -> str:
    def replaced(token: re.Match[str]) -> str:
        called = old in FUNCTIONS and text[token.end() :].lstrip().startswith("(")
        return new if token["name"] == old and not called else token[0]

    return _TOKEN.sub(replaced, text)


def _disguise(text: str) -> tuple[str, dict[str, Expr]]:
    """Swap names and numbers for placeholders, so that `lambda` is a name like any other."""
    words: list[str] = []
    leaves: dict[str, Expr] = {}
    for token in _TOKEN.finditer(text.translate(_TYPESET_SIGNS)):
        if token["other"]:
            raise InputError(tr("'{mark}' cannot be used in a formula.", mark=token[0]))
        if token["operator"]:
            words.append(token[0].replace("^", "**"))
            continue
        if token["number"] and not math.isfinite(float(token[0])):
            raise InputError(tr("'{text}' is too large.", text=token[0][:40]))
        words.append(f"n{len(leaves)}")
        leaves[words[-1]] = symbol(token[0]) if token["name"] else number(float(token[0]))
    return " ".join(words), leaves


def _convert(node: ast.expr, leaves: dict[str, Expr], text: str, depth: int) -> Expr:
    if depth > MAX_DEPTH:
        raise InputError(tr("The formula is nested too deeply. Split it into definitions."))
    children: list[ast.expr]
    match node:
        case ast.Name(id=placeholder):
            return leaves[placeholder]
        case ast.UnaryOp(op=ast.UAdd(), operand=operand):
            return _convert(operand, leaves, text, depth + 1)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            op, children = "neg", [operand]
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _BINARY:
            op, children = _BINARY[type(sign)], [left, right]
        case ast.Compare(left=left, ops=signs, comparators=others):
            sides = [_convert(side, leaves, text, depth + 1) for side in (left, *others)]
            pairs = zip(signs, sides, sides[1:], strict=False)
            return reduce(Expr.__mul__, (compare(_SIGNS[type(sign)], a, b) for sign, a, b in pairs))
        case ast.Call(func=ast.Name(id=placeholder), args=children, keywords=[]):
            op = leaves[placeholder].name
            _check_call(op, len(children), text)
        case _:
            raise _unreadable(text)
    args = [_convert(child, leaves, text, depth + 1) for child in children]
    if op == "pow" and abs(args[1].value) > MAX_EXPONENT:
        raise InputError(tr("A power cannot be larger than {n}.", n=MAX_EXPONENT))
    if op in ("min", "max"):
        return reduce(lambda a, b: apply(op, a, b), args)
    return apply("choose" if op == "if" else op, *args)


def compare(sign: str, a: Expr, b: Expr) -> Expr:
    if sign == "!=":
        return ONE - apply("equal", a, b)
    if sign[0] == ">":
        sign, a, b = sign.replace(">", "<"), b, a
    return apply(next(op for op, written in COMPARISONS.items() if written == sign), a, b)


def _check_call(name: str, argument_count: int, text: str) -> None:
    if not name:
        raise _unreadable(text)
    if name not in FUNCTIONS:
        raise InputError(
            tr(
                "'{name}' is not a function; to multiply, write *. {hint}",
                name=name,
                hint=suggest(name, FUNCTIONS),
            )
        )
    if FUNCTIONS[name] == 1 and argument_count != 1:
        raise InputError(tr("{name} takes one value. Write decimals with a point.", name=name))
    if name == "if" and argument_count != 3:
        raise InputError(tr("Write it as if(condition, value, otherwise)."))
    if argument_count < FUNCTIONS[name]:
        raise InputError(tr("{name} takes two or more values.", name=name))


def _unreadable(text: str) -> InputError:
    return InputError(
        tr(
            "'{text}' is not a formula. Check the brackets, write * between factors, "
            "and write decimals with a point.",
            text=text[:60],
        )
    )
