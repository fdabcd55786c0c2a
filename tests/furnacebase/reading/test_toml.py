"""TOML files as editors save them, `--set`, and the one message that bad input gets."""

import re

import pytest

from furnacebase.reading.schema import Positive, Table, validate
from furnacebase.reading.toml import parse_overrides, read_toml, with_overrides
from furnacefoam import InputError

TEXT = 'title = "Печь для роторов"\r\n[pipe]\r\nwall_m = 0.01\r\n'


class Section(Table):
    diameter_m: Positive
    count: int = 1


class Load(Table):
    sections: list[Section]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
def test_every_encoding_of_notepad_is_read(tmp_path, encoding):
    (tmp_path / "a.toml").write_bytes(TEXT.encode(encoding))
    assert read_toml(tmp_path / "a.toml") == {"title": "Печь для роторов", "pipe": {"wall_m": 0.01}}


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("wall_m = 0,01", "Write decimals with a point"),
        ("title = “Rotor”", "Use plain quotation marks"),
        (r'file = "C:\Users\mesh.msh"', "Write a path with /"),
        ("wall_m =\u00a00.01", "no-break space"),
        ("```toml", "Markdown fence"),
    ],
)
def test_a_slip_of_typing_is_named_with_its_line(tmp_path, line, hint):
    (tmp_path / "a.toml").write_text(f"format = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=rf"a\.toml: not valid TOML.*line 2.*{hint}"):
        read_toml(tmp_path / "a.toml")


def test_deep_nesting_is_refused_in_words(tmp_path):
    (tmp_path / "a.toml").write_text("a = " + "[" * 100_000)
    with pytest.raises(InputError, match="nested too deeply"):
        read_toml(tmp_path / "a.toml")


def test_overrides_reach_into_tables_and_lists_and_leave_the_original():
    data = {"sections": [{"diameter_m": 1}]}
    overrides = parse_overrides(["sections.0.diameter_m=0.5", "gas.medium=air", "sweep.Re=[1, 2]"])
    changed = {"sections": [{"diameter_m": 0.5}], "gas": {"medium": "air"}, "sweep": {"Re": [1, 2]}}
    assert with_overrides(data, overrides) == changed
    assert data == {"sections": [{"diameter_m": 1}]}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("a", "dotted.key=VALUE"),
        ("a=[1,", "not a TOML value"),
        ("a.3=1", "a list of 1"),
        ("a.0.b=1", "not a table"),
    ],
)
def test_a_bad_override_is_refused(setting, message):
    with pytest.raises(InputError, match=message):
        with_overrides({"a": [1]}, parse_overrides([setting]))


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({"diameter_m": -1}, "sections[0].diameter_m = -1: should be greater than 0"),
        ({}, "sections[0].diameter_m is missing"),
        ({"diameter_m": True}, "sections[0].diameter_m = true: should be a number"),
        ({"diameter_m": "1"}, "sections[0].diameter_m = '1': should be a number, without quotation marks"),
        (
            {"diamter_m": 1},
            "unknown key sections[0].diamter_m; did you mean 'diameter_m'? Allowed: diameter_m, count",
        ),
        ({"diameter_m": 1, "zzz": 1}, "unknown key sections[0].zzz; allowed: diameter_m, count"),
    ],
)
def test_a_message_names_file_key_value_and_what_is_allowed(section, message):
    with pytest.raises(InputError, match=f"^a.toml: {re.escape(message)}$"):
        validate(Load, {"sections": [section]}, source="a.toml")
