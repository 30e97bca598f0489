"""A parameter file gives the same run however it was saved or typed."""

import pytest

CLEAN = """# M\u00e9t\u00e9o
subsection Case
  set Name = lauter
end
subsection Time
  set End time = 2 h
  set Courant number = 0.05
end
subsection Mesh
  set Cells per edge = \\
     2
end
"""

VARIANTS = {
    "bom": CLEAN.encode("utf-8-sig"),
    **{
        name: CLEAN.encode(name)
        for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1")
    },
    "windows": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "mac": CLEAN.replace("\n", "\r").encode(),
    "tabs": CLEAN.replace(" ", "\t").encode(),
    "trailing spaces": CLEAN.replace("\n", "  \r\n").encode(),
    "no last newline": CLEAN.rstrip().encode(),
    "non-breaking": CLEAN.replace(" ", "\u00a0").encode(),
    "non-breaking latin-1": CLEAN.replace(" ", "\u00a0").encode("latin-1"),
    "upper case": CLEAN.upper().encode(),
    "fortran": CLEAN.replace("0.05", "5d-2").encode(),
    "typeset": CLEAN.replace("0.05", "5e\u22122").replace("lauter", "\u201clauter\u201d").encode(),
    "quoted": CLEAN.replace("2 h", "'2 h' # it's short").encode(),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variant_gives_the_same_run(rkdleg, name):
    (rkdleg.directory / "clean.prm").write_text(CLEAN, encoding="utf-8")
    (rkdleg.directory / "variant.prm").write_bytes(VARIANTS[name])
    clean, variant = (
        rkdleg(file=f"{stem}.prm", out=stem, formats="none") for stem in ("clean", "variant")
    )
    assert variant.summary["cells"] == 24 and variant.summary["time"] == 7200
    assert variant.summary["errors"] == clean.summary["errors"]


def test_a_code_page_in_a_value_is_not_guessed(rkdleg):
    (rkdleg.directory / "run.prm").write_bytes(
        "set Output/Directory = m\u00e9t\u00e9o".encode("latin-1")
    )
    assert "unknown code page" in rkdleg(file="run.prm", status=2).message
