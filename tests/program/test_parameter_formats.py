"""Parameter files in JSON and XML give the run that the same .prm file gives."""

import json
from xml.etree import ElementTree

import pytest

PRM = "set Case/Name = lauter\nset Mesh/Cells per edge = 2\nset Time/End time = 2 h\n"
JSON = """{
  "Case": {"Name": "lauter"},
  "Mesh": {"Cells per edge": 2},
  "Time": {"End time": "2 h"}
}
"""
XML = """<?xml version="1.0"?>
<ParameterHandler>
  <Case><Name>lauter</Name></Case>
  <Mesh><Cells_20per_20edge>2</Cells_20per_20edge></Mesh>
  <Time><End_20time><value>2 h</value></End_20time></Time>
</ParameterHandler>
"""


def write(rkdleg, name, text, encoding="utf-8"):
    path = rkdleg.directory / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return name


def printed(rkdleg, file, syntax, full=None):
    return rkdleg(full, file=file, flags=["--print-parameters", "--format", syntax]).stdout


@pytest.mark.parametrize(
    "name, text, encoding",
    [
        ("run.json", JSON, "utf-8-sig"),
        ("run.JSON", JSON.replace("\n", "\r\n"), "utf-16"),
        ("run.xml", XML, "utf-8"),
        ("run.Xml", XML.replace("\n", "\r\n"), "utf-16"),
        ("prm.json", PRM, "utf-8"),
        ("prm.xml", "# <a>\n" + PRM, "utf-8"),
    ],
    ids=range(6),
)
def test_each_format_gives_the_same_run(rkdleg, name, text, encoding):
    plain = rkdleg(file=write(rkdleg, "run.prm", PRM), out="plain", formats="none").summary
    other = rkdleg(file=write(rkdleg, name, text, encoding), formats="none").summary
    assert other["cells"] == 24 and other["time"] == 7200
    assert other["errors"] == plain["errors"]


@pytest.mark.parametrize("syntax", ["json", "XML", "prm"])
def test_a_printed_file_runs(rkdleg, syntax):
    text = printed(rkdleg, write(rkdleg, "run.prm", PRM), syntax)
    summary = rkdleg(file=write(rkdleg, f"all.{syntax}", text), formats="none").summary
    assert summary["cells"] == 24 and summary["time"] == 7200


def test_other_parsers_find_plain_values_and_patterns(rkdleg):
    value = 'a "b" #c <&> \\ \u00e9'
    given = {"Output/Directory": value}
    tree = json.loads(printed(rkdleg, "empty.prm", "json", given))
    assert tree["Output"]["Directory"]["value"] == value
    pattern = tree["Mesh"]["Cells per edge"]["pattern_description"]
    assert pattern == "[Integer range 1...2048 (inclusive)]"
    root = ElementTree.fromstring(printed(rkdleg, "empty.prm", "xml", given))
    assert root.findtext("Output/Directory/value") == value
    spaces = root.findtext("Discretization/Space/pattern_description")
    assert spaces == "[Selection auto|P|Q|nodal|gauss ]"


def test_an_included_file_is_read_in_its_section_and_directory(rkdleg):
    write(rkdleg, "parts/file.json", '{"File": "hills.nc"}')
    name = write(rkdleg, "run.prm", "subsection Topography\n include parts/file.json\nend")
    message = rkdleg(file=name, status=2).message
    assert "parts/file.json:1: Topography/File" in message and "parts/hills.nc" in message


def test_a_value_is_checked_only_if_it_is_read(rkdleg):
    text = '{"Case": {"Galewsky": {"Speed": "fast"}}, "Mesh": {"Cells per edge": -1}}'
    result = rkdleg(file=write(rkdleg, "run.json", text), n=2, end="0", formats="none")
    assert result.summary["cells"] == 24


def in_root(text):
    return f"<ParameterHandler>\n{text}\n</ParameterHandler>"


BAD = [
    ("json", '{\n"Mesh": {},\n}\n', [":3:", "not valid JSON", "unexpected '}'"]),
    ("json", '{\n"Mesh": {\n\n', [":2:", "unexpected end of input"]),
    ("json", "{}\n{}", [":2:", "not valid JSON", "unexpected '{'"]),
    ("json", "{}\n\0{", [":2:", "not text"]),
    ("json", "[1]", [":1:", "not a JSON object"]),
    ("json", '{"Mesh": {\n"Cels per edge": 2}}', [":2:", '"Mesh/Cells per edge"?']),
    ("json", '{\n"Mseh": {}}', [":2:", 'no subsection "Mseh"', '"Mesh"?']),
    ("json", '{"Mesh": {\n"Cells per edge": 0\n}}', [":2:", '"0"', "at least 1"]),
    ("json", '{"Time": {"End time": {\n"value": 6}}}', [":2:", '"6 days"']),
    ("json", '{"Time": {\n"End time": null}}', [":2:", "Time/End time is null", '"auto"']),
    ("json", '{"Time": {"End time": {"default_value": 6}}}', ["has no value"]),
    ("json", '{"Time": {"End time": {"value": 6, "unit": "d"}}}', ['holds "unit"']),
    ("json", '{"Mesh": 8}', ['Mesh is "8"', "it is a subsection"]),
    ("json", '{"Case": {"Name": "a",\n"name": "b"}}', [":2:", "twice", "bad.json:1"]),
    ("json", '{"Output": {"Directory": ["a", "b"]}}', ["[a, b]", "not a list"]),
    ("json", '{"Output": {"Formats": ["vtu", null]}}', ["holds null"]),
    ("json", '{"Output": {"Directory": "a\\bc"}}', ["control character"]),
    ("json", "[" * 500_000, [":1:", "nested more than 64"]),
    ("json", "{}" + " " * 2**20, ["1 MiB"]),
    ("xml", in_root("<Mesh></Time>"), [":2:", "not valid XML", "closing tag"]),
    ("xml", in_root("<Mesh><Cels_20per_20edge/></Mesh>"), [":2:", '"Mesh/Cells per edge"?']),
    ("xml", in_root('<Case Name="lauter"/>'), [":2:", 'attribute "Name"']),
    ("xml", in_root("<Case>lauter<Name/></Case>"), [":2:", 'stray text "lauter"']),
    ("xml", in_root("<Case/>\n<Case/>"), [":3:", "twice", "bad.xml:2"]),
    ("xml", "<Mesh/>", ["<Mesh> is at the top level", "<ParameterHandler>"]),
    ("xml", in_root("") + "\n<Mesh/>", [":4:", "<Mesh> is at the top level"]),
    ("xml", "<!-- nothing -->", ["no element"]),
    ("xml", "<!DOCTYPE a>" + in_root(""), ["<!DOCTYPE> is not read"]),
    ("xml", "<a>" * 300_000, ["nested more than 64"]),
    ("xml", '<a b="/>"><!--</a>-->' * 40_000, ["nested more than 64"]),
]


@pytest.mark.parametrize("syntax, text, parts", BAD, ids=range(len(BAD)))
def test_bad_input_gets_one_message(rkdleg, syntax, text, parts):
    message = rkdleg(file=write(rkdleg, f"bad.{syntax}", text), status=2).message
    assert all(part in message for part in [f"bad.{syntax}", *parts]), message


def test_format_needs_a_known_name_and_printing(rkdleg):
    assert "requires --print-parameters" in rkdleg(flags=["--format", "xml"], status=2).message
    message = rkdleg(flags=["--print-parameters", "--format", "yaml"], status=2).message
    assert "--format: yaml" in message and "json" in message
