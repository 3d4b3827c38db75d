"""Both renderers show every block, and keep users' text as text."""

from typing import get_args

import pytest

from ranksum.report import blocks
from ranksum.report.page import render_page
from ranksum.report.terminal import show

USERS = "<i>[red]\x1b"
# Each block, with the number of times that it holds the user's text.
TEXT_BLOCKS = [
    (blocks.Paragraph(USERS, label=USERS), 2),
    (blocks.Paragraph(USERS, "heading"), 1),
    (blocks.Facts([(USERS, USERS)]), 2),
    (blocks.Table([USERS], [[USERS]], bold_rows=[USERS]), 2),
    (blocks.CommandLine(USERS, USERS), 2),
]
HEADLINE = blocks.Headline(USERS, USERS)
PAGE_BLOCKS = [
    (blocks.Plot(USERS, USERS, lambda axes: axes.plot([0, 1])), 3),  # the title is also its alt
    (blocks.Bullet(USERS), 1),
    (blocks.DriveRows([USERS], [[USERS]], [USERS]), 4),  # each cell also has its title
    (blocks.Tile(1, USERS, "ok"), 1),
    (blocks.DriveCard(USERS, USERS, USERS, "ok", HEADLINE, [USERS], [], USERS, [USERS], USERS), 9),
]


def test_every_type_of_block_is_tried_here():
    assert {type(block) for block, _ in TEXT_BLOCKS + PAGE_BLOCKS} == set(get_args(blocks.Block))


@pytest.mark.parametrize(("block", "count"), TEXT_BLOCKS + PAGE_BLOCKS)
def test_the_page_escapes_all_of_a_blocks_text(block, count):
    page = render_page("Title", [block], "ranksum")
    assert page.startswith("<!DOCTYPE html>")
    assert page.count(r"&lt;i&gt;[red]\x1b") == count
    assert "<i>" not in page


@pytest.mark.parametrize(("block", "count"), TEXT_BLOCKS)
def test_the_terminal_reads_no_markup_and_passes_no_control_code(block, count, capsys):
    show([block])
    assert capsys.readouterr().out.count(r"<i>[red]\x1b") == count


def test_the_terminal_wraps_paragraphs_but_not_command_lines(capsys):
    words = " ".join(["word"] * 17)
    show([blocks.Paragraph(words), blocks.Bullet("unseen"), blocks.CommandLine(words, "Next")])
    lines = capsys.readouterr().out.splitlines()
    assert lines == [words.removesuffix(" word"), "word", "", f"Next        {words}"]
