#!/usr/bin/python3
"""Prints doc/reference/parameters.md, from the --print-parameters of the program that is given."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

HEAD = """# Parameters

`tools/parameter_reference.py build/rkdleg` writes this page from the program's own declarations.
[Parameter files](input.md) has the syntax and the units."""

PLAIN_PATTERNS = {
    "[Anything]": "text",
    "[Bool]": "`true` or `false`",
    "[DirectoryName]": "directory",
    "[FileName (Type: input)]": "file",
    "a duration": "duration",
}

# deal.II's bounds are inclusive, so "above 0" starts at the smallest positive double.
ABOVE_ZERO = "4.94066e-324"


def cell(text: str) -> str:
    return text.replace("|", "\\|").replace("*", "\\*")


def bounds(low: str, high: str) -> str:
    if high == "MAX_DOUBLE":
        return {"-MAX_DOUBLE": "", ABOVE_ZERO: " above 0"}.get(low, f" of at least {low}")
    starts = {"-MAX_DOUBLE": " up", ABOVE_ZERO: " above 0, up"}
    return starts.get(low, f" from {low}") + f" to {high}"


def in_words(pattern: str, meaning: str) -> str:
    """A deal.II pattern's description. Options are not repeated if the meaning lists them."""
    if match := re.fullmatch(r"\[Anything that is (.*)\]", pattern):
        first, *words = match[1].split(" or ")
        return ", or ".join([in_words(first, meaning), *(f"`{word}`" for word in words)])
    if match := re.fullmatch(r"\[(Double|Integer range) (.*)\.\.\.(.*) \(inclusive\)\]", pattern):
        return ("number" if match[1] == "Double" else "integer") + bounds(match[2], match[3])
    if match := re.fullmatch(r"\[(Multiple)?Selection (.*) \]", pattern):
        options = match[2].split("|")
        if ", ".join(word for word in options if word not in ("auto", "none")) + "." in meaning:
            return "list of choices" if match[1] else "choice"
        return ("list of " if match[1] else "one of ") + ", ".join(f"`{word}`" for word in options)
    if pattern.startswith("among "):  # a list to which a run adds names
        return "a list"
    return PLAIN_PATTERNS[pattern]


def rows(section: dict[str, Any], prefix: str = "") -> Iterator[str]:
    """A section's own parameters come before those of its subsections, as in a .prm file."""
    for name, node in section.items():
        if "pattern_description" in node:
            default, meaning = f"`{node['value']}`" if node["value"] else "", node["documentation"]
            values = in_words(node["pattern_description"], meaning)
            yield f"| `{prefix}{name}` | {values} | {default} | {cell(meaning)} |"
    for name, node in section.items():
        if "pattern_description" not in node:
            yield from rows(node, f"{prefix}{name}/")


def main() -> None:
    command = [sys.argv[1], "--print-parameters", "--format", "json"]
    sections = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
    print(HEAD)
    for name, section in sections.items():
        print(f"\n## {name}\n\n| Name | Type | Default | Meaning |\n|---|---|---|---|")
        print(*rows(section), sep="\n")


if __name__ == "__main__":
    main()
