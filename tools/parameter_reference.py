#!/usr/bin/python3
"""Prints doc/parameters.md, from the --print-parameters of the program that is given."""

import subprocess
import sys

HEAD = """# Parameters

`tools/parameter_reference.py build/rkdleg` writes this page from the program's own declarations.
[Running](running.md) has the syntax and the units."""


def cell(text: str) -> str:
    return text.replace("|", "\\|").replace("*", "\\*")


def main() -> None:
    printed = subprocess.run(
        [sys.argv[1], "--print-parameters"], check=True, capture_output=True, text=True
    ).stdout
    tables: dict[str, list[str]] = {}
    sections: list[str] = []
    comment: list[str] = []
    for line in printed.splitlines():
        keyword, _, rest = line.strip().partition(" ")
        if keyword == "subsection":
            sections.append(rest)
        elif keyword == "end":
            sections.pop()
        elif keyword == "set":
            name, value = (part.strip() for part in rest.split("=", 1))
            path, default = "/".join([*sections[1:], name]), f"`{value}`" if value else ""
            tables.setdefault(sections[0], []).append(
                f"| `{path}` | {default} | {cell(' '.join(comment))} |"
            )
        comment = [*comment, rest] if keyword == "#" else []

    print(HEAD)
    for section, rows in tables.items():
        print(f"\n## {section}\n\n| Name | Default | Meaning |\n|---|---|---|", *rows, sep="\n")


if __name__ == "__main__":
    main()
