"""Rewriting equations so that as little as possible is computed at every step."""

from collections.abc import Collection, Mapping, Sequence
from typing import TypeAlias

from engine.model.expression import ONE, ZERO, Expr, depending_on, rewrite, symbol, walk

_Terms: TypeAlias = dict[Expr, Expr]  # each part that moves, with its coefficient


def collected(formulas: Sequence[Expr], names: Collection[str]) -> list[Expr]:
    """The same formulas as sums of a coefficient times something that depends on `names`."""
    moving = depending_on(formulas, names)
    terms: dict[Expr, _Terms] = {}
    for node in walk(formulas):
        parts = [terms[arg] for arg in node.args]
        if node not in moving:
            terms[node] = {ONE: node}
        elif node.op in ("+", "-", "neg"):
            terms[node] = found = dict(parts[0]) if node.op != "neg" else {}
            for part, factor in parts[-1].items():
                so_far = found.get(part, ZERO)
                found[part] = so_far + factor if node.op == "+" else _minus(so_far, factor)
        elif node.op == "*" and not moving.issuperset(node.args):
            constant, varying = node.args[:: 1 if node.args[1] in moving else -1]
            terms[node] = {part: constant * factor for part, factor in terms[varying].items()}
        elif node.op == "/" and node.args[1] not in moving:
            terms[node] = {part: factor / node.args[1] for part, factor in parts[0].items()}
        elif node.op in ("*", "/"):
            (left, a), (right, b) = map(_single, parts)
            terms[node] = {left * right: a * b} if node.op == "*" else {left / right: a / b}
        else:
            terms[node] = {node: ONE}
    return [_sum(terms[formula]) for formula in formulas]


def hoisted(
    formulas: Sequence[Expr], names: Collection[str], prefix: str
) -> tuple[list[Expr], dict[str, Expr]]:
    """The formulas with a new symbol for whatever is free of `names`, and those symbols' values."""
    moving = depending_on(formulas, names)
    used = [*formulas, *(arg for node in walk(formulas) if node in moving for arg in node.args)]
    still = [node for node in dict.fromkeys(used) if node not in moving and node.args]
    values = {f"{prefix} {index}": node for index, node in enumerate(still)}
    return rewrite(formulas, {node: symbol(name) for name, node in values.items()}), values


def eliminated(
    matrix: Mapping[tuple[int, int], Expr], size: int, most_updates: int
) -> tuple[list[int], dict[tuple[int, int], Expr]] | None:
    """An order of elimination and the LU factors, with each pivot inverted; None if too dense.

    There is no pivoting, which lanes could not share. The matrix of a small enough step is
    dominated by its diagonal, and error control refuses any step that is not.
    """
    entries = dict(matrix)
    rows: dict[int, set[int]] = {i: set() for i in range(size)}
    columns: dict[int, set[int]] = {i: set() for i in range(size)}
    for i, j in entries:
        if i != j:
            rows[i].add(j)
            columns[j].add(i)
    order = []
    while rows:
        k = min(rows, key=lambda k: len(rows[k]) * len(columns[k]))  # Markowitz: the least fill
        right, below = rows.pop(k), columns.pop(k)
        most_updates -= len(right) * len(below)
        if most_updates < 0:
            return None
        order.append(k)
        entries[k, k] = ONE / entries[k, k]
        for j in right:
            columns[j] = (columns[j] | below) - {j, k}
        for i in sorted(below):
            rows[i] = (rows[i] | right) - {i, k}
            if right:  # otherwise k is solved first, and its column is used as it stands
                entries[i, k] *= entries[k, k]
            for j in sorted(right):
                entries[i, j] = entries.get((i, j), ZERO) - entries[i, k] * entries[k, j]
    return order, entries


def solved(
    order: Sequence[int], factors: Mapping[tuple[int, int], Expr], targets: Sequence[Expr]
) -> list[Expr]:
    """The solution for these right-hand sides, from what `eliminated` gave."""
    rank = {k: position for position, k in enumerate(order)}
    below: dict[int, list[int]] = {k: [] for k in order}
    right: dict[int, list[int]] = {k: [] for k in order}
    for i, j in factors:
        if rank[i] > rank[j]:
            below[j].append(i)
        elif i != j:
            right[i].append(j)
    x = list(targets)
    for k in order:
        if not right[k]:
            x[k] *= factors[k, k]
        for i in below[k]:
            x[i] -= factors[i, k] * x[k]
    for k in reversed(order):
        for j in right[k]:
            x[k] -= factors[k, j] * x[j]
        if right[k]:
            x[k] *= factors[k, k]
    return x


def _minus(first: Expr, second: Expr) -> Expr:
    return first + second.args[0] if second.op == "neg" else first - second


def _single(terms: _Terms) -> tuple[Expr, Expr]:
    return next(iter(terms.items())) if len(terms) == 1 else (_sum(terms), ONE)


def _sum(terms: _Terms) -> Expr:
    """Subtracting where it can, so that a flow is one product for both its ends."""
    result = ZERO
    for part, factor in sorted(terms.items(), key=lambda t: t[1].op == "neg" or t[1] is -ONE):
        if result is not ZERO and (factor.op == "neg" or factor is -ONE):
            result -= _minus(ZERO, factor) * part
        else:
            result += factor * part
    return result
