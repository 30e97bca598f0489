"""The folders use each other in the order that doc/reference/architecture.md gives."""

import re

from support import ROOT


def ranks_of_folders():
    """From the page's table, in which a row may name several folders."""
    page = (ROOT / "doc/reference/architecture.md").read_text()
    rows = re.findall(r"^\| (`\w+/`.*?) \|", page, re.MULTILINE)
    return {name: k for k, row in enumerate(rows) for name in re.findall(r"`(\w+)/`", row)}


def test_each_folder_uses_only_those_above_it():
    ranks, checked = ranks_of_folders(), 0
    for tree in (ROOT / "source", ROOT / "include/rkdleg"):
        for path in (path for path in tree.glob("*/**/*") if path.is_file()):
            own = path.relative_to(tree).parts[0]
            for used in re.findall(r'#include (?:"|<rkdleg/)(\w+)/', path.read_text()):
                assert used == own or ranks[used] < ranks[own], f"{path} uses {used}/"
                checked += 1
    assert checked > 100


def test_public_headers_need_no_private_one():
    headers = list((ROOT / "include").rglob("*.h"))
    assert headers and not [path for path in headers if '#include "' in path.read_text()]
