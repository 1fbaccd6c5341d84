"""An author's name is printed, or refused, but never turned into boxes."""

import sys

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from duffing.errors import InputError
from duffing.studies.paper.article import typeset

pytest.importorskip("typst")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="fonts are found by fontconfig")


@pytest.fixture
def machine_fonts(tmp_path, monkeypatch):
    """An empty folder that stands for all the fonts of this machine."""
    (folder := tmp_path / "fonts").mkdir()
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{folder}</dir></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    return folder


def install(folder, characters):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 800))
    pen.lineTo((1000, 0))
    pen.closePath()
    glyphs = dict.fromkeys([".notdef", "triangle"], pen.glyph())
    font = FontBuilder(1000, isTTF=True)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap(dict.fromkeys(map(ord, characters), "triangle"))
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    font.setupOS2(fsType=0)
    font.setupPost()
    font.save(folder / "triangles.ttf")


def printed(folder, author):
    (text := folder / "article.typ").write_text('#set document(date: none)\n#json("data.json").by')
    typeset(folder / "article.pdf", [text], {}, {"by": author})
    return (folder / "article.pdf").read_bytes()


def test_a_name_in_chinese_takes_a_font_of_the_machine(tmp_path, machine_fonts):
    install(machine_fonts, "李明")
    assert b"Triangles" in printed(tmp_path, "Zoë, 李明")


def test_a_character_that_no_font_has_is_named(tmp_path, machine_fonts):
    install(machine_fonts, "李")
    with pytest.raises(InputError, match=r"no font on this machine has 明 \(U\+660E\), so"):
        printed(tmp_path, "Zoë, 李明")
    assert not (tmp_path / "article.pdf").exists()


def test_other_names_give_the_same_bytes_whatever_fonts_the_machine_has(tmp_path, machine_fonts):
    before = printed(tmp_path, "Zoë Ж ξ")
    install(machine_fonts, "Zoë Ж ξ")
    assert printed(tmp_path, "Zoë Ж ξ") == before
