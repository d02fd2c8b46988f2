"""Tests many mutants with one build: `switch.py OUTPUT CARGO_ARGUMENT...`, in a copy of the tree.

Standard input has the list of `cargo mutants --list --json`. The body of each function becomes a
`match` with an arm for each of its mutants, and the variable MUTANT picks one. OUTPUT gets the
lists caught.txt, unviable.txt and missed.txt. A later run skips the mutants of the first two.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

KERNEL = Path("checker/kernel/src/lib.rs")
SWITCH = """
pub fn mutant() -> u32 {
    static NUMBER: std::sync::OnceLock<u32> = std::sync::OnceLock::new();
    *NUMBER.get_or_init(|| std::env::var("MUTANT").map_or(0, |text| text.parse().unwrap()))
}
"""
KEYWORD = re.compile(r"^[^/\n]*?\bfn ", re.MULTILINE)
# The tests that are quick, and the rest.
STAGES = [["--skip", "the_vectors"], ["the_vectors"]]


@dataclass(frozen=True)
class Mutant:
    number: int
    name: str
    file: Path
    body: tuple[int, int]
    changed: str


def offset(text: str, place: dict[str, int]) -> int:
    return (
        sum(len(line) + 1 for line in text.split("\n")[: place["line"] - 1]) + place["column"] - 1
    )


def body_start(text: str, function: int) -> int:
    """The first brace after `fn` that is not among the parameters."""
    keyword = KEYWORD.search(text, text.rfind("\n", 0, function) + 1)
    assert keyword is not None
    braces = (at for at in range(keyword.end(), len(text)) if text[at] == "{")
    return next(
        at
        for at in braces
        if text.count("(", keyword.start(), at) == text.count(")", keyword.start(), at)
    )


def switchable(number: int, entry: dict[str, Any], text: str) -> Mutant | None:
    """None for a constant, and for a function whose arms would have different types."""
    function = entry["function"]
    if function is None or "impl " in function["return_type"]:
        return None
    first, last = (offset(text, function["span"][end]) for end in ("start", "end"))
    body = body_start(text, first)
    start, end = (offset(text, entry["span"][end]) for end in ("start", "end"))
    changed = text[body:start] + entry["replacement"] + text[end:last]
    return Mutant(number, entry["name"], Path(entry["file"]), (body, last), changed)


def write(mutants: list[Mutant], texts: dict[Path, str]) -> dict[tuple[str, int], Mutant]:
    """Returns the mutant of each line."""
    bodies: dict[Path, dict[tuple[int, int], list[Mutant]]] = {
        file: defaultdict(list) for file in texts
    }
    for mutant in mutants:
        bodies[mutant.file][mutant.body].append(mutant)
    owners = {}
    for file, text in texts.items():
        written, done = "", 0
        for (start, end), arms in sorted(bodies[file].items()):
            written += text[done:start] + "{ match pomcert_kernel::mutant() {\n"
            for arm in arms:
                line = written.count("\n") + 1
                owners.update(
                    {(str(file), line + n): arm for n in range(arm.changed.count("\n") + 1)}
                )
                written += f"{arm.number} => {arm.changed}\n"
            written, done = f"{written}_ => {text[start:end]} }} }}", end
        written += text[done:] + (SWITCH if file == KERNEL else "")
        if file.read_text() != written:
            file.write_text(written)
    return owners


def lines_of(span: dict[str, Any] | None) -> list[tuple[str, int]]:
    """The line of a span, and those of the macro calls that it comes from."""
    return (
        []
        if span is None
        else [
            (span["file_name"], span["line_start"]),
            *lines_of((span["expansion"] or {}).get("span")),
        ]
    )


def build(
    mutants: list[Mutant], texts: dict[Path, str], arguments: list[str]
) -> tuple[str, list[Mutant]]:
    """Leaves mutants out until the rest compile. Returns the test program and that rest."""
    while True:
        owners = write(mutants, texts)
        command = ["cargo", "test", "--no-run", "--message-format=json", *arguments]
        result = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
        records = [json.loads(line) for line in result.stdout.splitlines()]
        if result.returncode == 0:
            return [record["executable"] for record in records if record.get("executable")][
                -1
            ], mutants
        errors = [r["message"] for r in records if r.get("message", {}).get("level") == "error"]
        spans = [span for error in errors for span in error["spans"] if span["is_primary"]]
        unviable = {owners[line] for span in spans for line in lines_of(span) if line in owners}
        if not unviable:
            sys.exit("".join(error["rendered"] for error in errors))
        mutants = [mutant for mutant in mutants if mutant not in unviable]


def passes(program: str, stage: list[str], number: int, seconds: float | None) -> bool:
    """A mutant that hangs is caught."""
    variables = {**os.environ, "MUTANT": str(number)}
    try:
        return (
            subprocess.run(
                [program, *stage], env=variables, capture_output=True, timeout=seconds, check=False
            ).returncode
            == 0
        )
    except subprocess.TimeoutExpired:
        return False


def patience(program: str, stage: list[str]) -> float:
    started = time.monotonic()
    if not passes(program, stage, 0, None):
        sys.exit("the tests fail without a mutant")
    return 10 + 5 * (time.monotonic() - started)


def main() -> None:
    output, entries = Path(sys.argv[1]), json.load(sys.stdin)
    output.mkdir(parents=True, exist_ok=True)
    texts = {
        file: file.read_text() for file in {KERNEL, *(Path(entry["file"]) for entry in entries)}
    }
    listed = (
        switchable(n, entry, texts[Path(entry["file"])]) for n, entry in enumerate(entries, 1)
    )
    lists = {name: output / f"{name}.txt" for name in ("caught", "unviable", "missed")}
    lists["missed"].write_text("")
    known = {
        name for file in lists.values() if file.exists() for name in file.read_text().splitlines()
    }
    mutants = [mutant for mutant in listed if mutant is not None and mutant.name not in known]

    def note(outcome: str, mutant: Mutant) -> None:
        with lists[outcome].open("a") as file:
            print(mutant.name, file=file)

    try:
        program, viable = build(mutants, texts, sys.argv[2:])
    finally:
        for file, text in texts.items():
            file.write_text(text)
    for mutant in set(mutants) - set(viable):
        note("unviable", mutant)
    limits = [patience(program, stage) for stage in STAGES]
    for mutant in viable:
        survives = all(
            passes(program, stage, mutant.number, limit)
            for stage, limit in zip(STAGES, limits, strict=True)
        )
        note("missed" if survives else "caught", mutant)


if __name__ == "__main__":
    main()
