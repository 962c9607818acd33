import pytest

from autopilot.files.errors import FileError
from autopilot.gamefiles import folders
from autopilot.gamefiles.folders import _steam_libraries, find_game
from tests.small_game import craft, install, node, rocket, write

IN_LIBRARY = "steamapps/common/Kerbal Space Program"


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "_steam_libraries", _steam_libraries)
    monkeypatch.setattr(folders.sys, "platform", "any")  # no registry
    for variable in ("HOME", "USERPROFILE", "ProgramFiles"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setenv("ProgramFiles(x86)", str(tmp_path / "x86"))
    return tmp_path


def test_the_order_of_the_search(home, monkeypatch):
    outside = home / "My.craft"
    assert find_game(None, outside) is None
    steam = install(home / ".steam/steam" / IN_LIBRARY)
    named, holder, variable = (install(home / name) for name in "abc")
    assert find_game(None, outside) == steam
    monkeypatch.setenv("KSP_DIR", str(variable))
    assert find_game(None, outside) == variable
    inside = holder / "saves/mine/Ships/VAB/My.craft"
    assert find_game(None, inside) == holder
    assert find_game(named / "GameData", inside) == named
    with pytest.raises(FileError, match="has no GameData; --ksp must"):
        find_game(home, inside)


@pytest.mark.parametrize("key", ["path", "1"])
@pytest.mark.parametrize(
    "steam", ["x86/Steam", "Library/Application Support/Steam", ".local/share/Steam"]
)
def test_a_steam_library_on_another_disk(home, steam, key):
    game = install(home / "Игры" / IN_LIBRARY)
    escaped = str(home / "Игры").replace("\\", "\\\\")
    listing = f'"libraryfolders"\n{{\n\t"0"\n\t{{\n\t\t"{key}"\t\t"{escaped}"\n\t}}\n}}'
    write(home / steam / "steamapps/libraryfolders.vdf", listing)
    assert find_game(None) == game


def test_the_mod_cache_comes_first(game, read):
    curve = node("DRAG_TIP", key=["0 1", "1 3", "3 4"])
    patched = node("PART", name="tank", mass=1.5), node("PHYSICSGLOBALS", curve, dragMultiplier=4)
    cache = "\n".join(node("UrlConfig", each) for each in patched)
    write(game / "GameData/ModuleManager.ConfigCache", cache)
    vessel, _ = read(craft(rocket()))
    physics = vessel.craft.keys.physics
    assert vessel.mass == 12_250 + 2 * 1000
    assert physics.cube_drag == 0.4
    assert physics.curves == {"tip": ((0, 1, 2), (1, 3, 1.25), (3, 4, 0.5))}


def test_damage_in_the_mod_cache_gets_its_line(game, read):
    entries = (node("UrlConfig", node("PART", name=name, mass="?")) for name in ("other", "tank"))
    write(game / "GameData/ModuleManager.ConfigCache", "\n".join(entries))
    with pytest.raises(FileError, match="ConfigCache:14: 'mass' needs a number"):
        read(craft(rocket()))


def test_a_broken_mod_that_the_craft_does_not_use_is_no_matter(game, read):
    write(game / "GameData/Mod/bad.cfg", "RESOURCE_DEFINITION" + "{" * 500)
    (game / "GameData/Mod/folder.cfg").mkdir()
    assert read(craft(rocket()))[0].mass == 12_250
