"""A treewidth solver as a program. Any language will do: it reads stdin, writes stdout, and answers SIGTERM."""

import argparse
import random
import signal
import sys


def read_graph() -> dict[int, set[int]]:
    """widthbench hands over a plain .gr file, whatever the original looked like."""
    count = int(sys.stdin.readline().split()[2])
    neighbours: dict[int, set[int]] = {vertex: set() for vertex in range(1, count + 1)}
    for line in sys.stdin:
        one, other = map(int, line.split())
        neighbours[one].add(other)
        neighbours[other].add(one)
    return neighbours


def eliminate(graph: dict[int, set[int]], chance: random.Random) -> dict[int, set[int]]:
    """By least degree. Returns the neighbours that each vertex has when it goes, in that order."""
    left, gone = {vertex: set(others) for vertex, others in graph.items()}, {}
    while left:
        vertex = min(left, key=lambda one: len(left[one]) + chance.random())
        gone[vertex] = left.pop(vertex)
        for other in gone[vertex]:
            left[other] = (left[other] | gone[vertex]) - {vertex, other}
    return gone


def largest_bag(gone: dict[int, set[int]]) -> int:
    return max((len(others) + 1 for others in gone.values()), default=0)


def write_decomposition(gone: dict[int, set[int]]) -> None:
    bags = {vertex: number for number, vertex in enumerate(gone, 1)}
    print("s td", len(gone), largest_bag(gone), len(gone))
    for vertex, others in gone.items():
        print("b", bags[vertex], vertex, *others)
    for vertex, others in list(gone.items())[:-1]:
        print(bags[vertex], min(map(bags.__getitem__, others), default=bags[vertex] + 1))


def main() -> None:
    signals: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _frame: signals.append(number))
    parser = argparse.ArgumentParser()
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tries", type=int, default=1)
    arguments = parser.parse_args()
    graph, chance = read_graph(), random.Random(arguments.seed)
    best = eliminate(graph, chance)
    for turn in range(arguments.tries - 1):
        if signals:
            break
        best = min(best, eliminate(graph, chance), key=largest_bag)
        print(f"c widthbench value={largest_bag(best) - 1} tries={turn + 2}", flush=True)
    write_decomposition(best)


if __name__ == "__main__":
    main()
