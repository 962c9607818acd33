from autopilot.files.text import printable


def test_what_could_drive_a_terminal_is_shown_escaped():
    assert printable("a\x1b[2J\r\n\x9b\u202e\udc80") == r"a\x1b[2J\r\n\x9b\u202e\udc80"


def test_ordinary_text_in_any_language_is_kept():
    text = "Fusée 火箭\u300045° C:\\ksp"
    assert printable(text) == text
