"""Ordinary client code. CI checks it with mypy --strict, and test_answers.py runs it."""

from fractions import Fraction

import nearpath


def use() -> str:
    graph = [("s", "a", 1), ("a", "t", 2), ("s", "t", 4)]
    options: nearpath.Options = {"within": "50%", "eps": "1%"}
    paths = list(nearpath.list(graph, "s", "t", **options))
    best = min(paths, key=lambda p: p.length)
    mean = sum(path.length for path in paths) / len(paths)
    question = nearpath.ask(graph, source=(v for v in "s"), weight=lambda u, v, data: data[1])
    found = question.count(max=Fraction(7, 2))
    many = found > 1 or int(found) + float(found) > found.optimum + 1
    limit = question.threshold(count=2).upper * 2
    top = [edge.share for edge in question.edges(max=limit)[:2]]
    steps = [(point + 1, count.lower) for point, count in question.profile(2)]
    return f"{best.vertices} {mean} {found:,} {many} {top} {steps}"
