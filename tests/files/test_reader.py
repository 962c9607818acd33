import codecs
import json
import locale
import random
from typing import Annotated, Literal

import pytest
import yaml
from pydantic import Field

from autopilot.files.errors import FileError
from autopilot.files.model import FileModel
from autopilot.files.parsing import document
from autopilot.files.reader import load_model
from autopilot.files.units import Degrees, Length, Text


class Leg(FileModel):
    heading_deg: Degrees = Field(alias="heading")
    top_height: Annotated[Length, Field(ge=0)] = 0.0


class Route(FileModel):
    name: Text = ""
    body: Literal["Kerbin", "Mun"] = "Kerbin"
    legs: tuple[Leg, ...] = Field(min_length=1)


@pytest.fixture(params=["libyaml", "pure Python"])
def load(request, tmp_path, monkeypatch):
    monkeypatch.setattr(locale, "getpreferredencoding", lambda do_setlocale=True: "UTF-8")
    if request.param == "pure Python":
        monkeypatch.setattr(document, "_LOADER", yaml.BaseLoader)

    def load(content):
        path = tmp_path / "route.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_model(path, Route)

    return load


def problems(load, content):
    with pytest.raises(FileError) as caught:
        load(content)
    return [line.partition("route.yaml:")[2] for line in str(caught.value).split("\n")]


@pytest.mark.parametrize(
    ("name", "encoding", "mark"),
    [
        ("Fusée 火箭", "utf-8", b""),
        ("Fusée 火箭", "utf-8", codecs.BOM_UTF8),
        ("Fusée 火箭", "utf-16-le", codecs.BOM_UTF16_LE),
        ("Fusée 火箭", "utf-16-be", codecs.BOM_UTF16_BE),
        ("Fusée 火箭", "utf-16-le", b""),
        ("Fusée 火箭", "utf-32-le", codecs.BOM_UTF32_LE),
        ("Fusée", "cp1252", b""),
        ("Größe", "cp1252", b""),
        ("Mun任务", "gbk", b""),
        ("Probe", "gbk", b""),
    ],
)
def test_encodings_and_line_ends(load, name, encoding, mark):
    text = f"# {name}\r\nname: {name}\r\nlegs:\r\n  - {{heading: 45°}}\r\n"
    assert load(mark + text.encode(encoding)) == Route(name=name, legs=[Leg(heading_deg=45)])


@pytest.mark.parametrize(("name", "page"), [("Луна", "cp1251"), ("ロケット", "cp932")])
def test_the_code_page_of_this_machine_comes_first(load, monkeypatch, name, page):
    monkeypatch.setattr(locale, "getpreferredencoding", lambda do_setlocale=True: page)
    assert load(f"name: {name}\nlegs: [heading: 1]".encode(page)).name == name


def test_a_stray_byte_does_not_spoil_utf8(load):
    route = load(b"# \xe9\n" + "name: Fusée\nlegs: [heading: 45°]".encode())
    assert route == Route(name="Fusée", legs=[Leg(heading=45)])


@pytest.mark.parametrize(
    "text",
    [
        "legs: [{heading: 045, top_height: 8e4}]",
        "\uff4cegs: [{heading: \uff14\uff15, top_height: 80\uff4b\uff4d}]",
        "Version: 1\nLEGS:\n- Heading: '45'\n  Top Height: 80 km",
        "---\nlegs:\n\u00a0 - heading: 45\n\t\n\t# note\n    top-height: 80km\n---\n",
        "legs: [{<<: &base {heading: 1, top_height: 80km}, Heading: 45}]",
        '{"legs": [{"heading": 45.0, "top_height": 80000}]}',
    ],
)
def test_every_way_of_writing_a_file_gives_the_same_model(load, text):
    assert load(text) == Route(legs=[Leg(heading=45, top_height=80000)])


@pytest.mark.parametrize("name", ["007", "no", "1:30", "2026-01-02"])
def test_the_field_decides_what_a_scalar_is(load, name):
    assert load(f"name: {name}\nlegs: [heading: 0]").name == name


def test_a_model_survives_json(load):
    route = Route(name="Go \N{ROCKET}", legs=[Leg(heading=1e-7)])
    assert Route.model_validate_json(route.model_dump_json()) == route
    assert load(json.dumps(route.model_dump(by_alias=True))) == route


def test_every_problem_is_given_at_once_with_its_line(load):
    text = """\
name: one
body: Kerbn
legs:
  - headng: 10
    top_height: -1
  - top_height: 3s
  - {heading: 1, top_height: 80,000}
Name: two
"""
    assert problems(load, text) == [
        "2: body: unknown word 'Kerbn'; did you mean 'Kerbin'?",
        "4: unknown key 'headng'; did you mean 'heading'?",
        "5: top_height: must be at least 0, not '-1'",
        "6: legs: 'heading' is missing",
        "6: top_height: '3s' is a time, not a length; use m, km, Mm",
        "7: the comma in '80,000' could mark thousands or decimals; "
        "write thousands without it (80000) and decimals with a point (1.5)",
        "8: 'Name' is repeated from line 1",
    ]


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(30))
ALIAS_TOWER = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(40))
REFUSALS = {
    "empty": ("# nothing\n", "1: the file is empty"),
    "tab": ("legs:\n\t- heading: 1", "2: a tab in the indentation"),
    "wide colon": ("name\uff1ax\nlegs: [heading: 1]", "1: a full-width colon"),
    "wide colon that parses": ("legs:\n- heading\uff1a1", "has a full-width colon"),
    "no space": ("name:x\nlegs: [heading: 1]", "1: a space is needed after the colon"),
    "fence": ("```yaml\nlegs: [heading: 1]", "1: a Markdown fence"),
    "open brace": ("legs:\n- {heading: 1\n\n- heading: 2", "2: not valid YAML"),
    "later version": ("name: x\nversion: 2\nwings: 3", "2: version: the file is in format 2"),
    "odd version": ("version: one\nlegs: [heading: 1]", "1: version: must be 1"),
    "two documents": ("legs: [heading: 1]\n---\nname: x", "3: a second document"),
    "key and field name": ("legs: [{heading: 1, heading_deg: 2}]", "'heading' is given twice"),
    "blank value": ("legs:\n- heading:", "2: heading: expected an angle, found nothing"),
    "not a list": ("legs: {heading: 1}", "1: legs: expected a list"),
    "tag": ("name: !!python/name:os.getcwd ''", "1: the tag"),
    "raw escape": ("\nname: \x1b[2J", "2: control character '\\x1b'"),
    "written escape": ('legs: [heading: "\\e[2J"]', "'\\x1b[2J'"),
    "alias loop": ("legs: &a [*a]", "1: the alias *a"),
    "alias bomb": (BOMB, "limit of 20000 keys and values"),
    "deep": ("legs: " + "[" * 40 + "]" * 40, "limit of 32 levels"),
    "deep by alias": (ALIAS_TOWER, "limit of 32 levels"),
    "long value": ("name: " + "x" * 10_001, "limit of 10000 characters"),
    "large": ("#" * 1_000_001, "limit of 1000000 bytes"),
}


@pytest.mark.parametrize(("text", "cause"), REFUSALS.values(), ids=REFUSALS)
def test_a_bad_file_gives_one_problem_with_its_cause(load, text, cause):
    (problem,) = problems(load, text)
    assert cause in problem


def test_a_flood_of_problems_is_cut_short(load):
    found = problems(load, "legs:\n" + "- heading: x\n" * 130)
    assert (len(found), found[-1]) == (101, " and at least 30 more")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileError, match=r"gone\.yaml: cannot be read"):
        load_model(tmp_path / "gone.yaml", Route)


def test_damaged_files_load_or_are_refused_in_printable_words(load):
    rng = random.Random(3)
    original = b"name: &n 'x'\nlegs:\n  - {heading: 45, top_height: 1km}\n  - heading: 2\n"
    messages = []
    for _ in range(300):
        data = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            data[rng.randrange(len(data))] = rng.choice(b'\0\t\n\x1b\xb0\xff !"%&*,-:<>?[\\]{|}')
        try:
            load(bytes(data))
        except FileError as error:
            messages += str(error).split("\n")
    assert len(messages) > 200
    assert all(line.isprintable() and "route.yaml:" in line for line in messages)
