#!/usr/bin/env python3
"""Proves a lemma by best-first search, through `plumbago rpc`, and prints its script.

Usage: best_first.py [STATEMENT]. The variable PLUMBAGO names the program, if it is not on the PATH.
"""

import heapq
import itertools
import json
import os
import subprocess
import sys
from pathlib import Path

LIBRARY = Path(__file__).with_name("arithmetic.ma")
LEMMAS = ["plus_O", "plus_S"]
EXPANSIONS = 2000


class Failure(Exception):
    """An error response."""


def call(server, method, **params):
    request = {"jsonrpc": "2.0", "id": 0, "method": method, "params": params}
    print(json.dumps(request), file=server.stdin, flush=True)
    response = json.loads(server.stdout.readline())
    if "error" in response:
        raise Failure(response["error"]["message"])
    return response["result"]


def tactics(goal):
    """What is worth trying on a goal."""
    hypotheses = goal["hypotheses"]
    numbers = [h["name"] for h in hypotheses if h["type"] == "nat"]
    equations = [h["name"] for h in hypotheses if "=" in h["type"]] + LEMMAS
    yield from [f"#x{len(hypotheses)}", "%", "normalize"]
    yield from (f"elim {name}" for name in numbers)
    yield from (f">{name}" for name in equations)


def search(server, root):
    """A state with no goal, or None. The next to be expanded is the one with the least left to prove."""
    order, seen = itertools.count(), set()
    queue = [(0, next(order), 0, root)]
    for _ in range(EXPANSIONS):
        if not queue:
            break
        _, _, depth, node = heapq.heappop(queue)
        goal, spent = node["goals"][0], [node["state"]]
        for tactic in tactics(goal):
            try:
                child = call(server, "run", state=node["state"], goal=goal["id"], tactic=tactic,
                             budget={"steps": 1000})
            except Failure:
                continue
            if child["open"] == 0:
                return child["state"]
            sequents = json.dumps([[g["hypotheses"], g["type"]] for g in child["goals"]])
            # A rewrite that finds nothing to replace leaves its arguments as goals.
            if sequents in seen or any(g["type"] == "nat" for g in child["goals"]):
                spent.append(child["state"])
                continue
            seen.add(sequents)
            cost = 5 * depth + sum(len(g["type"]) for g in child["goals"])
            heapq.heappush(queue, (cost, next(order), depth + 1, child))
        call(server, "release", states=spent)
    return None


def main(statement="∀n, m. n + m = m + n"):
    command = [os.environ.get("PLUMBAGO", "plumbago"), "rpc"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as server:
        try:
            scope = call(server, "load", path=str(LIBRARY))["scope"]
            proved = search(server, call(server, "start", scope=scope, statement=statement))
            if proved is None:
                sys.exit("no proof was found")
            sys.stdout.buffer.write(call(server, "finish", state=proved)["script"].encode())
        except Failure as failure:
            sys.exit(f"error: {failure}")


if __name__ == "__main__":
    main(*sys.argv[1:2])
