"""The five rules of the manual, on small models of files that are met in the wild."""

import json
from datetime import date, datetime

import pytest

import rvgen
from rvgen.core.errors import UsageError
from rvgen.files.readers import column_reader
from rvgen.files.readers.formats import json_text
from rvgen.files.readers.io import chunks
from rvgen.files.readers.lists import read_values
from rvgen.language.data_params import read_weighted


def lines(*cells):
    return "k,v\n" + "".join(f'a,"{cell}"\n' for cell in cells)


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (
            "week,cups sold\nWeek 1,50\nWeek 2,7\n",
            {"week": ["Week 1", "Week 2"], "cups sold": [50, 7]},
        ),
        (
            "month,net pay\nMay 2021,150\nJun 2021,75\n",
            {"month": [date(2021, 5, 1), date(2021, 6, 1)], "net pay": [150, 75]},
        ),
        (
            "k,v\nA,5\n% new,4\n# of b,2\nC,9\n",
            {"k": ["A", "% new", "# of b", "C"], "v": [5, 4, 2, 9]},
        ),
        ("k d\na 2020-01-02\n", {"k": ["a"], "d": [date(2020, 1, 2)]}),
        ("k,v\nx,1\n\ny,\n", {"k": ["x", "y"], "v": [1, None]}),
        ("#,cost\n1,2.5\n2,7\n", {"#": [1, 2], "cost": [2.5, 7]}),
        ("# of cars,cost\n1,2.5\n2,7\n", {"# of cars": [1, 2], "cost": [2.5, 7]}),
        ("% full,cost\n1,2.5\n2,7\n", {"% full": [1, 2], "cost": [2.5, 7]}),
        (
            '1.5   8  1\t"a b"\n2.5   6  2\t"c d"\n',
            {"x1": [1.5, 2.5], "x2": [8, 6], "x3": [1, 2], "x4": ["a b", "c d"]},
        ),
        (
            "id,Walk?,Rate,\n,Reply,Path,Light\n7,Yes,3,4\n8,No,2,5\n",
            {"id": [7, 8], "Walk? Reply": ["Yes", "No"], "Rate Path": [3, 2], "Rate Light": [4, 5]},
        ),
        ('{"a":1}\n{"a":2,"b":1.5}\n{"a":3}\n', {"a": [1, 2, 3], "b": [None, 1.5, None]}),
    ],
)
def test_the_plain_reading_wins_and_lines_that_fit_are_data(files, content, columns):
    assert files.columns(content) == columns
    assert not files.warnings


def test_a_part_number_with_a_hash_is_a_row(files):
    assert files.columns("part,n\n11,5\n#12,7\n13,9\n") == {
        "part": ["11", "#12", "13"],
        "n": [5, 7, 9],
    }


@pytest.mark.parametrize("rows", [3, 40_000])
@pytest.mark.parametrize(
    ("above", "below", "said"),
    [
        (
            "",
            "________\n(c) An Office, 2024\nAs of: 01.02.2024\n",
            "under the table: '________', and 2",
        ),
        ("", "\nCopyright 2024 An Office\n", "under the table: 'Copyright"),
        ("", ";\nAll rights reserved;\n", "under the table: 'All rights"),
        (
            "id;000123\nUpdated;01/02/2024 08:00\nPeriod;\n",
            "",
            "under the header: 'id, 000123', and 2",
        ),
        ("", "Total;ROWS\n\nSource: an office\n", "under the table: 'Total"),
    ],
)
def test_what_is_left_out_is_reported(files, rows, above, below, said):
    below = below.replace("ROWS", str(5 * rows))
    found = files.columns("when;v\n" + above + "2024-03;5\n" * rows + below)
    assert found == {"when": [date(2024, 3, 1)] * rows, "v": [5] * rows}
    assert len(files.warnings) == 1
    assert said in files.warnings[0]


def test_a_statistics_office_table_with_months_for_names_and_numbered_footnotes(files):
    head = 'Prices\n""\nGoods,May 2022,June 2022,July 2022\n,2002=100,,\n'
    notes = '\nFootnotes:\n1,"Not adjusted, see notes"\n2,Tea is food\n'
    found = files.columns(head + "Tea,1.5,2,3\nOil,4,5,6\nGas,7,8,9\n" + notes)
    assert (found["Goods"], found["May 2022"]) == (["Tea", "Oil", "Gas"], [1.5, 4, 7])
    assert len(files.warnings) == 3


def test_a_bracket_in_json_does_not_make_it_an_interval(files):
    assert files.columns('[{"k":"a (b)"},{"k":"c"}]') == {"k": ["a (b)", "c"]}


def test_an_unnamed_first_column_whose_words_repeat_is_data(files):
    assert files.columns(",v\na,1\na,2\n") == {"x1": ["a", "a"], "v": [1, 2]}


def test_a_report_knows_dates_without_separators(files):
    text = lines(20240131, 20240201, 20240202)
    assert files.columns(text)["v"] == [20240131, 20240201, 20240202]
    assert files.columns(text, units=True)["v"][0] == date(2024, 1, 31)


def test_a_title_is_not_the_name_of_a_lone_column(files):
    assert files.columns("Waiting times in May\n\n1.5\n2\n") == {"x": [1.5, 2]}
    assert "above the table" in files.warnings[0]


@pytest.mark.parametrize(
    "cells",
    [
        ["C3", "D7", "15", "16", "17"],
        ["Unknown", "31", "45", "Unknown", "27"],
        ["1.5", "2.5", "3.5", ">1000", ">1000"],
        ["1.5", "2.5", "3.4M"],
        ["5ms", "7ms", "3000"],
        ["$10", "€20", "$30"],
        ["2024-03-10T06:30:00", "2024-03-10T11:30:00+05:00"],
        ["500K", "4B"],
        ["4B", "12B"],
        ["2024-03-10", "2024-03-11", "soon"],
        ["01/02/2024", "03/04/2024"],
    ],
)
def test_an_odd_column_is_labels_among_others_and_an_error_if_it_is_asked_for(files, cells):
    assert files.columns(lines(*cells), units=True)["v"] == cells
    assert ["read as labels" in note for note in files.warnings] == [True]
    with pytest.raises(UsageError, match=r"line \d, column 2: .* Give --"):
        files.columns(lines(*cells), ["v"], units=True)


def test_flags_and_remarks_in_a_station_file(files):
    text = "Hill top\nAt 10E 20N, Lat 50.1\n yy mm  t  rain\n 20 1 8.9 ---\n 20 2 7.9 26.0\n"
    found = files.columns(text + " 20 3 4.2* 14.0\n 20 4 5.2 11.0 Estimated\n", missing=["*"])
    assert (found["t"], found["rain"]) == ([8.9, 7.9, None, 5.2], [None, 26, 14, 11])
    assert all(word in "".join(files.warnings) for word in ("Hill", "words after"))


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ([" $-   ", " $1,200.00 ", "$-15.75", "$3.00"], [0, 1200, -15.75, 3]),
        (["(1,200.00)", "80.50-", "($2)", "3"], [-1200, -80.5, -2, 3]),
        (["US$3", "***", "#DIV/0!", "n.a."], [3, None, None, None]),
        (["00501", "10001"], None),
        (["192.168.100.200", "172.116.254.101"], None),
        (["+15550100", "+15550101"], None),
        (["1" * 22, "2" * 22], None),
        (["1.2.3", "1.10.12"], None),
        (["2011-12", "2012-13", "2013-14"], None),
    ],
)
def test_a_cell_is_a_number_only_if_nothing_is_lost(files, cells, values):
    assert files.columns(lines(*cells))["v"] == (values or cells)
    assert not files.warnings


@pytest.mark.parametrize("repeats", [1, 12_000])
@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["14/03/2024", "02/04/2024"], [date(2024, 3, 14), date(2024, 4, 2)]),
        (["3/14/24", "2/4/99"], [date(2024, 3, 14), date(1999, 2, 4)]),
        (
            ["2024-01", "2024-7-1", "2024/10/11"],
            [date(2024, 1, 1), date(2024, 7, 1), date(2024, 10, 11)],
        ),
        (["Jan 1 2000", "March 3, 1950"], [date(2000, 1, 1), date(1950, 3, 3)]),
        (["01.03.2019", "23-Jan-15"], [date(2019, 3, 1), date(2015, 1, 23)]),
        (["2015/01/01 01:00:00"], [datetime(2015, 1, 1, 1)]),
        (["1/13/2020 12:05 AM"], [datetime(2020, 1, 13, 0, 5)]),
        (
            ["5/21/2024 4:20p", "5/2/2024 4 a.m."],
            [datetime(2024, 5, 21, 16, 20), datetime(2024, 5, 2, 4)],
        ),
        (["01/Jan/2025:10:00:01 +0100"], [datetime(2025, 1, 1, 9, 0, 1)]),
        (["Wed Jan  1 10:00:01 2025"], [datetime(2025, 1, 1, 10, 0, 1)]),
        (
            ["2024-02-28 24:00", "20240301T101500"],
            [datetime(2024, 2, 29), datetime(2024, 3, 1, 10, 15)],
        ),
        (["March 3rd, 2024", "1st May 2024"], [date(2024, 3, 3), date(2024, 5, 1)]),
        (
            ["2024-03-10T01:30:00+00:00", "2024-02-29 23:30:00.25-0130"],
            [datetime(2024, 3, 10, 1, 30), datetime(2024, 3, 1, 1, 0, 0, 250_000)],
        ),
    ],
)
def test_dates_and_times(files, cells, values, repeats):
    assert files.columns(lines(*cells * repeats))["v"] == values * repeats
    assert not files.warnings


def test_the_whole_column_settles_day_against_month_or_else_the_flag_does(files):
    cells = ["01/02/2024"] * 30_000
    assert files.columns(lines(*cells, "01/13/2024"))["v"][0] == date(2024, 1, 2)
    assert files.columns(lines(*cells), date_format="%d/%m/%Y")["v"][0] == date(2024, 2, 1)
    assert not files.warnings
    assert files.columns(lines(*cells))["v"] == cells
    assert "--date-format" in files.warnings[0]


@pytest.mark.parametrize("first", ["2024-01-01", "01/01/2024"])
def test_dates_that_read_alike_both_ways_do_not_settle_the_order(files, first):
    found = files.columns(lines(*[first] * 3000, *["01/02/2024"] * 30_000, "01/13/2024"))
    assert found["v"][3000] == date(2024, 1, 2)


@pytest.mark.parametrize(
    ("early", "late", "value"),
    [
        ("", "word", "word"),
        ("N/A", "1.3", 1.3),
        ("10001", "02134", "02134"),
        ("250.1", "001.1", "001.1"),
        ("7", "9007199254740993", 2**53 + 1),
        ("7", "2,5", 2.5),
        ("", "2024-05-06", date(2024, 5, 6)),
        ("2024-05-06", "2024-05-06 07:08", datetime(2024, 5, 6, 7, 8)),
    ],
)
def test_a_column_may_show_its_type_late(files, early, late, value):
    assert files.columns(lines(*[early] * 5000, late))["v"][-1] == value
    assert not files.warnings


@pytest.mark.parametrize(
    ("cells", "options", "values"),
    [
        (
            ["-999", "2.5", "-999.0", "gone"] * 500,
            {"missing": [-999, "gone"]},
            [None, 2.5, None, None] * 500,
        ),
        (["x", "?"], {"missing": "?"}, ["x", None]),
        (["007", "8"], {"type": {"V": "number"}}, [7, 8]),
        (["1.10", "8"], {"type": ["2=label"]}, ["1.10", "8"]),
        (["2024-01-31"], {"type": ["v=label"]}, ["2024-01-31"]),
        (["20240131"], {"date_format": "%Y%m%d"}, [date(2024, 1, 31)]),
    ],
)
def test_flags_settle_a_column(files, cells, options, values):
    assert files.columns(lines(*cells), **options)["v"] == values
    assert not files.warnings


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"type": ["v=int"]}, "--type must be"),
        ({"type": ["w=label"]}, "unknown column"),
        ({"date_format": "dd/mm"}, "must have a year"),
    ],
)
def test_a_wrong_flag_is_refused(files, options, message):
    with pytest.raises(UsageError, match=message):
        files.columns(lines(1, 2), **options)


@pytest.mark.parametrize("odd", [0, 7])
def test_a_digit_in_a_date_format_is_checked_in_every_row(files, odd):
    cells = ["2024_05_1"] * 30
    cells[odd] = "2024_05_2"
    wanted = [date(2024, 5, 1) if row != odd else None for row in range(30)]
    assert files.columns(lines(*cells), date_format="%Y_%m_1", missing="*")["v"] == wanted


@pytest.mark.parametrize("field", "MSfpz")
def test_a_date_format_with_part_of_a_time_needs_the_hour(files, field):
    with pytest.raises(UsageError, match=f"has %{field} but no hour"):
        files.columns(lines("2024 05"), date_format=f"%Y %{field}")


@pytest.mark.parametrize(
    ("early", "late", "type"),
    [
        (2**60, 1.5, "number"),
        (10001, "02134", "label"),
        (7, 2**53 + 1, "label"),
        (1.5, ">1000", "label"),
        ("2024-05-06", "2024-05-06 07:08", "timestamp"),
    ],
)
def test_a_cell_too_late_to_change_the_type_names_the_flag(files, monkeypatch, early, late, type):
    monkeypatch.setattr(column_reader, "AHEAD_CELLS", 100)
    text = lines(*[early, ""] * 3000, late)
    with pytest.raises(UsageError, match=rf"line 6002, column 2: .*--type v={type}"):
        files.columns(text, ["v"])
    assert files.columns(text, type=[f"v={type}"])["v"][-1] is not None


def test_a_column_that_goes_wrong_late_does_not_stop_the_others(cli, files, monkeypatch):
    monkeypatch.setattr(column_reader, "AHEAD_CELLS", 100)
    files.write("a,b,c,g\n" + "1,2,3,x\n3,4,9,y\n" * 1000 + "2,>9,6,x\n")
    for flags in ("", "--by g"):
        result = cli(f"summary f --json {flags}")
        found = json.loads(result.out)
        assert [(each["name"], each["mean"]) for each in found["columns"][:2]] == [
            ("a", 2),
            ("c", 6),
        ]
        assert found["correlated"] == ["a", "c"]
        assert "column b is left out: f, line 2002, column 2: '>9'" in result.err
    assert cli("scatter f").code == 2


def test_a_late_key_is_kept_by_a_copy_and_otherwise_names_the_flag(cli, files, monkeypatch):
    monkeypatch.setattr(json_text, "KEY_ROWS", 10)
    text = '{"a":1}\n' * 2000 + '{"a":1,"b":3}\n'
    with pytest.raises(UsageError, match=r"line 2001: .* --type b=label"):
        files.columns(text)
    assert files.columns(text, type=["b=number"])["b"][-1] == 3
    assert files.columns(text, ["a"]) == {"a": [1] * 2001}
    assert cli("table -n 1", 'r=ref("f")', "b=r.b", "--hide", "r").code == 0


def test_groups_are_named_as_written_where_that_tells_them_apart(cli, files):
    files.write("python,secs\n" + "3.9,1\n" * 2000 + "3.10,2\n3.1,90\n")
    groups = json.loads(cli("summary f -c secs --by python --json").out)["groups"]
    assert {name: each["mean"] for name, each in groups.items()} == {"3.9": 1, "3.10": 2, "3.1": 90}


def test_a_line_of_another_width_above_the_header_is_a_title(files):
    text = '1001,"NORTH FIELD",-5.0\ndate,temp,wind,rain\n2024-01-01,1.5,3,0\n2024-01-02,2.5,4,1\n'
    assert files.columns(text)["temp"] == [1.5, 2.5]
    assert ["above the table" in note for note in files.warnings] == [True]


def test_a_web_log_has_the_fields_that_awk_counts(files):
    line = '192.0.2.1 - - [01/Jan/2025:10:00:01 +0000] "GET /a HTTP/1.1" 200 {} "A (X; Y)" {}\n'
    text = line.format(100, 0.5) + line.format(300, 1.5).replace("X;", "X; more")
    assert list(files.columns(text, ["10", "-1"]).values()) == [[100, 300], [0.5, 1.5]]
    assert files.columns(text)["x9"] == [200, 200]


def test_the_flags_reach_the_reader_from_both_front_ends(cli, files):
    path = files.write("d,z,v\n01/02/2024,1,-9\n02/02/2024,2,4\n")
    result = cli(f"summary {path} --json --missing -9 --type z=label --date-format %d/%m/%Y")
    called = rvgen.summary(path, missing=-9, type={"z": "label"}, date_format="%d/%m/%Y")
    for columns in (json.loads(result.out)["columns"], called.columns):
        assert [column["kind"] for column in columns] == ["date", "text", "float"]
        assert columns[2]["mean"] == 4


def test_check_stays_strict(cli, files):
    result = cli(f"check normal {files.write(lines(0.5, 1.5, 'oops'))} --column v")
    assert result.code == 2
    assert "line 4, column 2: 'oops'" in result.err


def test_json_may_be_one_long_line(files, monkeypatch):
    monkeypatch.setattr(chunks, "MAX_LINE_BYTES", 1000)
    assert files.columns(str([1.5] * 150_000)) == {"x": [1.5] * 150_000}


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("北京市", "gbk"), ("Łódź", "cp1250"), ("España", "cp1252"), ("£ sterling", "cp1252")],
)
def test_a_code_page_is_found_and_named(files, word, encoding):
    assert files.columns(lines(word, word).encode(encoding))["v"] == [word, word]
    assert "--encoding" in files.warnings[0]


@pytest.mark.parametrize("between", [0, 100_000])
@pytest.mark.parametrize("encodings", [("utf-8", "cp1252"), ("cp1252", "utf-8")])
def test_a_file_that_mixes_encodings_is_refused(files, between, encodings):
    first, second = ("Müller,1\n".encode(encoding) for encoding in encodings)
    with pytest.raises(UsageError, match="mixes several"):
        files.columns(b"k,v\n" + first + b"a,1\n" * between + second)


def test_labels_that_end_in_numbers_are_not_weighted(files):
    missions = ["Soyuz 11", "Soyuz 13", "Vostok 4"]
    assert files.read(read_weighted, "\n".join(missions)) == (missions, None)


def test_weights_must_be_named(files):
    table = "town,zip\nAton,501\nBeton,2134\n"
    assert files.read(read_weighted, table, "town") == (["Aton", "Beton"], None)
    assert files.read(read_weighted, table, None, "zip") == (["Aton", "Beton"], [501, 2134])
    assert not files.warnings
    with pytest.raises(UsageError, match=r"give --weight zip .* --column town"):
        files.read(read_weighted, table)
    with pytest.raises(UsageError, match=r"--weight '\$\(id\)'"):
        files.read(read_weighted, table.replace("zip", "$(id)"))


def test_column_and_weight_from_both_front_ends(cli, files):
    path = files.write("a,b,c\n1,x,0\n0,y,1\n")
    assert cli(f"sample categorical --data {path} --column b --weight c -n 3").lines == ["y"] * 3
    assert list(rvgen.sample("categorical", 2, data=path, column="b", weight="a")) == ["x"] * 2


def test_a_comma_deep_in_a_list_is_its_decimal_mark(files):
    assert files.read(read_values, "1\n" * 200_000 + "2,5\n")[-2:] == [1, 2.5]


def test_a_files_dates_are_dates_in_a_table(cli, files):
    path = files.write(lines("14/03/2024", "14/03/2024"))
    result = cli("table -n 1", f'd=empirical("{path}", column="v")', "y=year(date(d))")
    assert result.lines == ["d,y", "2024-03-14,2024"]
    assert cli(f"sample empirical --data {path} --column v -n 1").lines == ["14/03/2024"]


@pytest.mark.parametrize(
    "cells",
    [
        ("555 123 456", "600 700 800"),
        ("+48 555 123 456", "+48 600 700 800"),
        ("12E5", "3471", "55E1"),
        ("001.1", "250.0"),
        ("120/80", "130/85"),
        ("2019/20", "2020/21"),
        ("03/25", "11/26"),
        ("1/2024", "2/2024"),
    ],
)
def test_a_column_that_only_looks_like_numbers_stays_as_written(files, cells):
    assert files.columns(lines(*cells))["v"] == list(cells)
    assert files.read(read_weighted, lines(*cells), "v") == (list(cells), None)
    assert {*map(type, files.columns(lines(*cells), type=["v=number"])["v"])} == {float}


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        (("555 123 456", "60 700 800"), [555_123_456, 60_700_800]),
        (("1E5", "2E6"), [1e5, 2e6]),
        (("47e3", "22e3"), [47e3, 22e3]),
        (("1/4", "11/16"), [0.25, 0.6875]),
    ],
)
def test_numbers_that_are_near_to_codes(files, cells, numbers):
    assert files.columns(lines(*cells))["v"] == numbers
    assert not files.warnings


def test_a_mix_of_currencies_is_numbers_only_on_request(files):
    assert files.columns(lines("$5", "€7"), type=["v=number"])["v"] == [5, 7]


def test_numbers_with_a_space_between_do_not_break_a_rectangular_table(files):
    assert files.columns("id,at\n1,52 13\n2,48 11\n") == {"id": [1, 2], "at": ["52 13", "48 11"]}


def test_a_list_says_that_it_takes_no_flags_for_data(files):
    assert files.read(read_values, "1\n-999\n", missing=["-999"]) == [1, -999]
    assert files.warnings == ["f is read as a list or matrix, so without --missing"]


@pytest.mark.parametrize("table", ["a,b\n1.5,2\n3,4\n", "1.5 2\n3 4\n"])
def test_a_title_may_have_more_cells_than_a_short_table(files, table):
    found = files.columns("Sales, by region, in 2024\n" + table)
    assert list(found.values()) == [[1.5, 3], [2, 4]]
    assert "left out above the table" in files.warnings[0]


@pytest.mark.parametrize("cells", [("2024-03-01", "2025-10-21"), ("A-1", "A-23"), ("", "7")])
def test_a_row_with_a_hash_needs_no_number_in_the_other_rows(files, cells):
    usual, last = cells
    found = files.columns(f"k,v\na,{usual}\nb,{usual}\n# of c,{last}\n")
    assert found["k"] == ["a", "b", "# of c"]


def test_times_without_an_offset_count_as_utc_on_request(files):
    text = lines("2024-03-10T06:30:00", "2024-03-10T11:30:00+05:00")
    assert files.columns(text, type=["v=timestamp"])["v"] == [datetime(2024, 3, 10, 6, 30)] * 2


@pytest.mark.parametrize(
    "content",
    ['[{"v":"10001"},{"v":"90210"}]', '{"v":"10001"}\n{"v":"90210"}\n', '{"v":["10001","90210"]}'],
)
def test_digits_that_json_has_as_strings_stay_labels(files, content):
    assert files.columns(content)["v"] == files.read(read_values, content) == ["10001", "90210"]
    assert files.columns(content, type=["v=number"])["v"] == [10001, 90210]


def test_prices_that_json_has_as_strings_are_numbers(files):
    assert files.columns('[{"v":"12.50"},{"v":"3"}]') == {"v": [12.5, 3]}


@pytest.mark.parametrize(
    ("cells", "said", "values"),
    [
        (("5m", "12m"), [], [5, 12]),
        (("4B", "2kB", "5B"), [], [4, 2000, 5]),
        (("4.0K", "12K", "1.5M"), [], [4, 12, 1536]),
        (("500K", "2K", "512B"), ["v=size"], [500, 2, 0.5]),
    ],
)
def test_a_unit_is_evident_or_said(files, cells, said, values):
    assert files.columns(lines(*cells), ["v"], units=True, type=said)["v"] == values


@pytest.mark.parametrize("row", [";;---", "---;;", ";===;---"])
@pytest.mark.parametrize("cells", ["1;2;3", "u;v;w"])
def test_a_rule_under_only_some_names_is_no_row(files, row, cells):
    assert len(files.columns(f"id;b;c\n{row}\n" + f"{cells}\n" * 3)["c"]) == 3


@pytest.mark.parametrize("rows", [2, 40_000])
def test_a_row_with_a_hash_among_plain_labels_is_data(files, rows):
    found = files.columns("name,team\n" + "Al,red\n" * rows + "# of Bo,blue\nCy,red\n")
    assert (found["name"][-2:], files.warnings) == (["# of Bo", "Cy"], [])


def test_a_hash_among_labels_begins_a_comment_only_if_the_file_opens_with_one(files):
    assert files.read(read_values, "# top\ncolor\nred\n# more\nblue\n") == ["red", "blue"]
    assert files.read(read_values, "item\nred\n# of units\n") == ["red", "# of units"]


def test_weights_that_column_would_leave_unused_are_refused(files):
    assert files.read(read_weighted, "k,v\na,9\nb,1\n", "1") == (["a", "b"], None)
    with pytest.raises(UsageError, match="give --weight weight"):
        files.read(read_weighted, "k,weight\na,9\nb,1\n", "k")


@pytest.mark.parametrize(
    "cells", [("12ms", "30ms", "7ms"), ("2024-01-05", "2024-01-06", "2024-02-07")]
)
@pytest.mark.parametrize("below", ["", "\nSource: an office\n"])
def test_a_title_is_not_the_name_of_durations_or_dates(files, cells, below):
    found = files.columns("A report\n\ntook\n" + "\n".join(cells * 3) + "\n" + below, units=True)
    assert len(list(filter(None, found["took"]))) == 9
    assert "above the table: 'A report'" in files.warnings[0]


@pytest.mark.parametrize(
    ("cells", "format", "first"),
    [
        (("21.05.01", "21.05.02", "21.06.13"), "%y.%m.%d", date(2021, 5, 1)),
        (("21/05/01", "21/05/02", "21/06/13"), "%y/%m/%d", date(2021, 5, 1)),
        (("21-05-01", "21-05-02", "21-06-13"), "%y-%m-%d", date(2021, 5, 1)),
        (("21.05.01 10:00", "21.05.01 10:15"), "%y.%m.%d", datetime(2021, 5, 1, 10)),
        (("31.12.20", "31.12.21", "31.12.22"), "%d.%m.%y", date(2020, 12, 31)),
        (("01-02-2024", "03-04-2024"), "%m-%d-%Y", date(2024, 1, 2)),
    ],
)
def test_dates_with_two_likely_orders_name_a_format_that_works(files, cells, format, first):
    with pytest.raises(UsageError, match=f"--date-format .*{format}"):
        files.columns(lines(*cells), ["v"])
    assert files.columns(lines(*cells), ["v"], date_format=format)["v"][0] == first


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (("14.03.24", "15.03.24", "02.04.24"), date(2024, 3, 14)),
        (("14/03/23", "28/11/24"), date(2023, 3, 14)),
        (("98.03.14", "99.12.01", "01.02.03"), date(1998, 3, 14)),
    ],
)
def test_the_column_shows_where_a_year_of_two_digits_stands(files, cells, first):
    assert files.columns(lines(*cells), ["v"])["v"][0] == first


def test_one_impossible_day_does_not_put_the_year_first(files):
    with pytest.raises(UsageError, match=r"'31\.04\.24' is not a date"):
        files.columns(lines("14.03.24", "15.03.24", "31.04.24"), ["v"])


@pytest.mark.slow
@pytest.mark.parametrize("rows", [3, 40_000])
@pytest.mark.parametrize(
    "first", ["__________", "Note: rounded", "© An Office", "Figures are rounded " * 5]
)
def test_notes_that_are_padded_to_full_rows_are_no_data(files, first, rows):
    body = "North;1;2\n" * rows + ";;\nIsles;3;4\n"
    found = files.columns(f"area;a;b\n{body}{first};;\nReleased in May;;\n")
    assert found["area"] == ["North"] * rows + ["Isles"]
    assert ["under the table" in note for note in files.warnings] == [True]


@pytest.mark.parametrize(
    ("usual", "last"), [("Up", "Alien: The Return"), ("a long review " * 9, "one more " * 15)]
)
def test_a_last_label_without_its_numbers_is_data(files, usual, last):
    assert files.columns(f"k,a,b\n{usual},1,2\n{usual},3,4\n{last},,\n")["a"] == [1, 3, None]


def test_two_unnamed_columns_are_both_data(files):
    found = files.columns(";;n\n1990;May;5\n1990;June;6\n1991;May;7\n")
    assert found == {"x1": [1990, 1990, 1991], "x2": ["May", "June", "May"], "n": [5, 6, 7]}


@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("Area,Counted,,,\n,Men,Women,Boys,Girls\n", ["Area", "Men", "Women", "Boys", "Girls"]),
        (
            "Area,Share of,b,c,Rate\n,Women,,,Urban\n",
            ["Area", "Share of Women", "b", "c", "Rate Urban"],
        ),
        ("Area,a,b,c,d\n,kg,,,metres\n", ["Area", "a", "b", "c", "d"]),
        ("Series,p,q,r,s\nUnit:,kg,kg,m,m\nArea,a,b,c,d\n", ["Area", "a", "b", "c", "d"]),
        ("Area:,a:,b:,c:,d:\nname,kg,g,m,cm\n", ["Area:", "a:", "b:", "c:", "d:"]),
    ],
)
def test_names_among_several_rows(files, top, names):
    found = files.columns(top + "North,1,2,3,4\nSouth,5,6,7,8\n")
    assert (list(found), found[names[1]]) == (names, [1, 5])


def test_a_name_above_the_settings_may_be_asked_for(files):
    text = "Series,rate\nUnit:,percent\nDay,R01\n2024-01-02,1.5\n2024-01-03,2\n"
    assert files.columns(text, ["rate"]) == {"rate": [1.5, 2]}


def test_a_header_above_longer_rows_is_no_title(files):
    text = "id;sum;text\n1;2.5;a;b\n" + "2;3.5;a;b;c;d\n" * 3
    with pytest.raises(UsageError, match=r"line 2, column 4: .* has 4 cells.* --skip-lines"):
        files.columns(text)
    assert files.columns(text, skip_lines=1)["x2"] == [2.5, 3.5, 3.5, 3.5]


def test_a_currency_sign_may_stand_well_apart(files):
    assert files.columns("k;v\na; 39,13 \xa0$ \nb; 7,50  $\n")["v"] == [39.13, 7.5]


def test_times_with_and_without_an_offset_name_their_flag(files):
    with pytest.raises(UsageError, match="--type v=timestamp"):
        files.columns(lines("2024-03-10T06:30:00", "2024-03-10T11:30:00+05:00"), ["v"])
