"""Times pomcert and merc on transition systems, each against a copy that lacks one step in fifty.

    cargo build --release
    cargo build --release --manifest-path benches/merc/Cargo.toml
    python3 benches/merc/compare.py target/release/pomcert \
        benches/merc/target/release/merc-yardstick \
        ../shared/models/lts/*.aut buffers threads random

The last three are generated, with about a million transitions each. Times are CPU seconds; where
a process had to wait for a core, the time of its search is scaled down to match.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

SEMANTICS = ["traces", "failures", "failures-divergences"]
LIMIT_SECONDS = 20

Step = tuple[int, str, int]


def buffers() -> Iterator[Step]:
    """A chain of 11 cells, each empty or with one of two values. Passing a value on is silent."""
    for state in range(3**11):
        cells = [state // 3**cell % 3 for cell in range(11)]
        if cells[0] == 0:
            yield from ((state, f"put{value}", state + value) for value in (1, 2))
        if cells[-1]:
            yield state, f"get{cells[-1]}", state % 3**10
        for cell in range(10):
            if cells[cell] and not cells[cell + 1]:
                yield state, "i", state + 2 * cells[cell] * 3**cell
            elif cells[cell] == 1 == cells[cell + 1]:
                yield state, "peek", state


def threads() -> Iterator[Step]:
    """Nine cycles, seven of four steps and two of three. One step of each is silent."""
    sizes = [4] * 7 + [3] * 2
    for state in range(4**7 * 9):
        unit = 1
        for thread, size in enumerate(sizes):
            step = state // unit % size
            label = "i" if step == 1 else f"step{thread}.{step}"
            yield state, label, state + ((step + 1) % size - step) * unit
            unit *= size


def scattered() -> Iterator[Step]:
    """Five steps from each state to random ones, with 20 labels. One step in ten is silent."""
    dice = random.Random(1)
    for state in range(200_000):
        for _ in range(5):
            label = "i" if dice.random() < 0.1 else f"a{dice.randrange(20)}"
            yield state, label, dice.randrange(200_000)


GENERATED: dict[str, Callable[[], Iterator[Step]]] = {
    "buffers": buffers,
    "threads": threads,
    "random": scattered,
}


def lines_of(name: str) -> tuple[int, int, list[str]]:
    """The initial state, the number of states, and a line for each transition."""
    if name in GENERATED:
        steps = list(GENERATED[name]())
        states = 1 + max(max(source, target) for source, _, target in steps)
        return 0, states, [f'({source},"{label}",{target})' for source, label, target in steps]
    header, *lines = Path(name).read_text(encoding="utf-8").strip().splitlines()
    initial, _, size = header.strip().removeprefix("des").strip(" ()").split(",")
    return int(initial), int(size), lines


class Run(NamedTuple):
    verdict: str
    search: float
    total: float
    mebibytes: float


def measure(command: list[str], read: Callable[[str], tuple[str, float]]) -> Run:
    """A run that passes the limit counts as that long."""
    started = time.perf_counter()
    limited = ["prlimit", f"--cpu={LIMIT_SECONDS}", *command]
    with subprocess.Popen(limited, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read() if process.stdout else ""
        usage = os.wait4(process.pid, 0)[2]
    total, wall = usage.ru_utime + usage.ru_stime, time.perf_counter() - started
    verdict, search = read(output) if output else ("unknown", wall)
    return Run(verdict, search * min(1.0, total / wall), total, usage.ru_maxrss / 1024)


def read_ours(output: str) -> tuple[str, float]:
    report = json.loads(output)
    return report["verdict"], report["stats"]["search_microseconds"] / 1e6


def read_merc(output: str) -> tuple[str, float]:
    verdict, seconds = output.split()
    return verdict, float(seconds)


def compare(pomcert: str, merc: str, files: list[str]) -> Iterator[tuple[Run, Run]]:
    for left, right in (files, files[::-1]):
        for semantics in SEMANTICS:
            claim = ["refines", left, right, "--semantics", semantics]
            ours = measure([pomcert, *claim, "--json", "--stats"], read_ours)
            theirs = measure([merc, left, right, semantics], read_merc)
            assert {ours.verdict, theirs.verdict} != {"holds", "fails"}, claim
            print(Path(left).name, semantics, ours, theirs, file=sys.stderr)
            yield ours, theirs


def main(pomcert: str, merc: str, names: list[str]) -> None:
    print("| system | transitions | search | merc's | with the check | merc's whole | peak MiB |")
    print("|---" * 7 + "|")
    for name in names:
        initial, states, lines = lines_of(name)
        size, fewer = len(lines), [line for n, line in enumerate(lines) if n % 50 != 49]
        with tempfile.TemporaryDirectory() as folder:
            files = [f"{folder}/fewer.aut", f"{folder}/whole.aut"]
            for file, kept in zip(files, (fewer, lines), strict=True):
                text = "\n".join([f"des ({initial},{len(kept)},{states})", *kept, ""])
                Path(file).write_text(text, encoding="utf-8")
            ours, theirs = zip(*compare(pomcert, merc, files), strict=True)
        searches = [sum(run.search for run in runs) for runs in (ours, theirs)]
        totals = [sum(run.total for run in runs) for runs in (ours, theirs)]
        times = " | ".join(f"{seconds:.3f}" for seconds in searches + totals)
        peak = max(run.mebibytes for run in ours)
        print(f"| {Path(name).stem} | {size:,} | {times} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], sys.argv[3:])
