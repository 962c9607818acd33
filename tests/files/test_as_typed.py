"""Real missions and scenarios, as people save them and get them wrong."""

import difflib
import locale
import random

import pytest

from autopilot.files import bundled
from autopilot.files.errors import FileError
from autopilot.mission.format import load_mission
from autopilot.sim.scenario import load_scenario


@pytest.fixture
def save(tmp_path, monkeypatch):
    monkeypatch.setattr(locale, "getpreferredencoding", lambda do_setlocale=True: "UTF-8")

    def save(text, encoding="utf-8"):
        (tmp_path / "typed.yaml").write_bytes(text.encode(encoding))
        return str(tmp_path / "typed.yaml")

    return save


def problems(path, load=load_mission):
    with pytest.raises(FileError) as caught:
        load(path)
    return [line.partition("typed.yaml:")[2] for line in str(caught.value).split("\n")]


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Полёт на Муну", "cp1251"),
        ("Луна", "cp1251"),
        ("ロケット", "cp932"),
        ("月への飛行", "cp932"),
        ("달 탐사 로켓", "cp949"),
        ("登月任务", "gb18030"),
        ("测绘发动机测绘", "gb18030"),
        ("Fusée à l'été", "cp1252"),
    ],
)
def test_a_name_in_a_code_page_is_read_with_a_warning(save, caplog, name, page):
    mission = load_mission(save(f"steps:\n- point: {{heading: 45°, pitch: 0}}\nname: {name}", page))
    assert (mission.name, mission.steps[0].heading_deg) == (name, 45)
    assert f":3: warning: the file is not UTF-8, so it was read as {page}" in caplog.text


def test_a_code_page_in_comments_needs_no_warning(save, caplog):
    load_mission(save("# Полёт\nsteps:\n- point: {heading: 45°, pitch: 0}", "cp1251"))
    assert not caplog.text


MIXTURES = {
    "slips": [
        ("name\uff1ax", "full-width colon"),
        ("steps:", None),
        ("  - launch: 80,000", "comma"),
        ("\t- wait: 3", "tab"),
        ("  - point: {heading: 1, pitch: 2", "closing bracket"),
        ("  - wait: .nan", "finite"),
        ("  -wait: 3", "after the dash"),
        ("  - point: {heading: 1, pitch: 120}", "at most 90"),
        ("name: y", "repeated"),
    ],
    "one step too deep": [
        ("steps:", None),
        ("  - wait: 3kg", "a mass"),
        ("  - wait: 1", None),
        ("   - wait: 2", "indentation"),
        ("  - wait: 4m", "a length"),
    ],
    "the first step too deep": [
        ("steps:", None),
        ("   - wait: 1", None),
        ("  - wait: 2", "indentation"),
        ("  - wait: 3", None),
        ("controller: {kp: -1}", "more than 0"),
    ],
    "colon and quote": [
        ("name: a: b", "in quotes"),
        ("steps:", None),
        ('- wait: "3', "close the quote"),
        ("- wait: x", "expected a time"),
    ],
    "thousands in braces": [("steps: [launch: {altitude: 1,000,000}]", "comma")],
}


@pytest.mark.parametrize("lines", MIXTURES.values(), ids=MIXTURES)
def test_a_syntax_error_hides_no_other_problem_and_invents_none(save, lines):
    found = problems(save("\n".join(line for line, _ in lines)))
    expected = [(number, cause) for number, (_, cause) in enumerate(lines, start=1) if cause]
    assert [int(problem.partition(":")[0]) for problem in found] == [n for n, _ in expected]
    assert all(cause in problem for problem, (_, cause) in zip(found, expected, strict=True))


@pytest.mark.parametrize(
    ("step", "causes"),
    [
        ("point: {heading: 1x}", ["unknown unit", "'pitch' is missing"]),
        ("point: {toward: up, pitch: 120}", ["at most 90", "not both"]),
        ("wait: {duration: x, until: mass > 1}", ["expected a time", "not both"]),
        ("point: {headng: 1, pitch: 3}", ["did you mean 'heading'"]),
        ("point: {azimuth: 1, pitch: 3}", ["unknown key"]),
    ],
)
def test_checks_across_keys_come_with_the_bad_values(save, step, causes):
    found = problems(save(f"steps:\n- {step}"))
    assert all(cause in problem for problem, cause in zip(found, causes, strict=True))


def test_half_a_number_is_not_judged(save):
    text = bundled.scenarios()["orbiter"].read_text("utf-8").replace("100km", "100,5km")
    (problem,) = problems(save(text), load_scenario)
    assert "comma in '100,5km'" in problem


@pytest.mark.parametrize(
    ("head", "line", "count", "load"),
    [
        ("steps: [stage]\n", "word{}: 1\n", 9000, load_mission),
        (
            "steps:\n",
            "- wait:\n    until: " + " or ".join(f"{c}{{0}} > 1" for c in "abcde") + "\n",
            999,
            load_mission,
        ),
        ("vessel:\n  parts:\n", "  - word{}\n", 9000, load_scenario),
    ],
    ids=["keys", "quantities", "parts"],
)
def test_thousands_of_unknown_words_are_not_each_looked_into(
    save, monkeypatch, head, line, count, load
):
    guesses = []
    monkeypatch.setattr(difflib, "get_close_matches", lambda word, *_, **__: guesses.append(word))
    found = problems(save(head + "".join(map(line.format, range(count)))), load)
    assert len(found) == 101
    assert all("unknown" in problem for problem in found[:100])
    assert 100 <= len(guesses) <= 600


@pytest.mark.parametrize(
    ("path", "load"),
    [
        (bundled.missions()["attitude"], load_mission),
        (bundled.scenarios()["kerbal-x"], load_scenario),
    ],
    ids=["mission", "scenario"],
)
def test_mistyped_files_load_or_are_refused_with_a_line(save, path, load):
    rng, original, refused = random.Random(5), path.read_text("utf-8"), []
    for _ in range(150):
        chars = list(original)
        for _ in range(rng.randint(1, 4)):
            chars[rng.randrange(len(chars))] = rng.choice([*"\t\n\"',-:[]{}x9 \uff1a", ""])
        try:
            load(save("".join(chars)))
        except FileError as error:
            refused += str(error).split("\n")
    assert len(refused) > 100
    assert all(line.partition("typed.yaml:")[2][:1].isdigit() for line in refused)
    assert "UNREADABLE" not in "".join(refused)
