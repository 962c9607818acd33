import random
from pathlib import Path

import pytest

from autopilot.files.errors import FileError
from autopilot.gamefiles import config_node
from autopilot.gamefiles.config_node import parse, read_text

PATH = Path("x.cfg")


def plain(node):
    values = {key: node.texts(key) for key in node.keys()}  # noqa: SIM118
    return node.name, values, [plain(child) for child in node.children]


def test_the_syntax():
    text = "a = 1 = 2 // no {\nPART // why\n\n{ b =\n b = x y\nM { c = 1E-05|2, 3 } d = TRUE }\na=z"
    root = parse(PATH, text)
    part = ("PART", {"b": ["", "x y"], "d": ["TRUE"]}, [("M", {"c": ["1E-05|2, 3"]}, [])])
    assert plain(root) == ("", {"a": ["1 = 2", "z"]}, [part])
    assert root.node("PART").node("M").vector("c") == (1e-5, 2, 3)
    assert root.node("PART").flag("d")


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1251", "\r")]
)
def test_other_encodings_and_line_ends(tmp_path, encoding, end):
    (path := tmp_path / "x").write_bytes(f"ship = Восток{end}A{end}{{{end}}}".encode(encoding))
    assert plain(parse(path, read_text(path))) == ("", {"ship": ["Восток"]}, [("A", {}, [])])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A\n{\nB\n{\n}\n", "x.cfg:2: 'A' is never closed"),
        ("A\n{\n}\n}", "x.cfg:4: this '}' closes nothing"),
        ("A{\n" * 200, "x.cfg:101: nodes are nested deeper than the limit of 100"),
        ("A\n{\nB{\n}\n// c\nmass = heavy\n}", "x.cfg:6: 'mass' needs a number, not 'heavy'"),
        ("A\n{\nmass = NaN\n}", "x.cfg:3: 'mass' needs a number"),
        ("A\n{\nmass = 1,5\n}", "x.cfg:3: 'mass' needs one number, not '1,5'"),
        ("A\n{\n}", "x.cfg:2: this A has no 'mass'"),
    ],
)
def test_damage_gets_its_line_and_cause(text, message):
    with pytest.raises(FileError, match=message):
        parse(PATH, text).node("A").number("mass")


def test_a_config_is_forgiven_its_braces():
    assert parse(PATH, "}\nA\n{\nmass = 2", forgiving=True).node("A").number("mass") == 2


def test_a_file_past_a_limit_is_refused(tmp_path):
    with (path := tmp_path / "huge.sfs").open("wb") as file:
        file.truncate(config_node.MAX_BYTES + 1)
    with pytest.raises(FileError, match="limit of 200 MB"):
        read_text(path)
    with pytest.raises(FileError, match="limit of 3,000,000 nodes"):
        parse(PATH, "{}" * 3_000_001)


def random_tree(dice, name, depth):
    values = {key: dice.choices(["", "1", "a = b", "é"], k=2) for key in dice.sample("abc", 2)}
    count = dice.randrange(3) if depth else 0
    return name, values, [random_tree(dice, dice.choice("XY"), depth - 1) for _ in range(count)]


def written(dice, tree):
    def gap():
        return dice.choice(["", " ", "\n", "\t\n\n", " // {=\n"])

    _, values, children = tree
    lines = [f"{key}={item}\n" for key, items in values.items() for item in items]
    return "".join(lines + [f"{c[0]}{gap()}{{{gap()}{written(dice, c)}}}{gap()}" for c in children])


def test_any_tree_is_read_back_however_it_is_spaced():
    for seed in range(300):
        dice = random.Random(seed)
        tree = random_tree(dice, "", 4)
        assert plain(parse(PATH, written(dice, tree))) == tree, seed


def test_any_text_is_read_unless_its_braces_are_unpaired():
    for seed in range(2000):
        dice = random.Random(seed)
        text = "".join(
            dice.choices(["{", "}", "=", "a", "\n", " ", "/", "\0"], k=dice.randrange(20))
        )
        braces = "".join(c for line in text.split("\n") for c in line.split("//")[0] if c in "{}")
        while "{}" in braces:
            braces = braces.replace("{}", "")
        if braces:
            with pytest.raises(FileError, match=r"^x.cfg:\d+: "):
                parse(PATH, text)
        else:
            assert plain(parse(PATH, text)) == plain(parse(PATH, text, forgiving=True)), seed
