import io

import numpy
import pytest

import smoothint_sym as si
from smoothint_sym.encoding.decoding.observed_file import read_observations

CLEAN = "N,I\n1,-0.2507\n8,0.0292\n1000000,2.506627e-7\n"
VALUES = ["-0.2507", "0.0292", "2.506627e-7"]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
COLUMN = "\n".join(VALUES)


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "seen.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        COLUMN,
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("Meßreihe, März\n" + EUROPEAN).encode("cp1252"),
        "sep=;\n" + EUROPEAN,
        "Run,2024\n\n" + CLEAN.replace("\n", "\r\n,\r\n"),
        "delta = 0.2\n# a remark\n" + COLUMN,
        CLEAN.replace("-", "−").replace("\n", "\r"),
        CLEAN.replace(",", "\t").lower(),
        CLEAN.replace(",", " ,\u00a0"),
        CLEAN.replace(",", "   "),
        EUROPEAN.replace(";", "  "),
        COLUMN.replace(".", ","),
        "I\n" + COLUMN.replace(".", ","),
        'N,I,note\n1,"-0,2507","a; b"\n8,"0,0292","two\nlines"\n9,"2,506627e-7",\n',
        "| N | I |\n|--:|--:|\n| 1 | -0.2507 |\n| 8 | 0.0292 |\n| 9 | 2.506627e-7 |\n",
        "# made on Monday\n# N I\n1 -0.2507\n8 0.0292\n9 2.506627 × 10⁻⁷\n",
        "Unnamed: 0,seen\n0,-0.2507\n1,0.0292\n2,2.506627D-7\nSource: our own run\n",
        "N,1,8,9\nI,-0.2507,0.0292,2.506627e-7\n",
        "[-0.2507, 0.0292, 2.506627e-7]",
        '{"I": -0.2507}\n{"I": 0.0292}\n{"I": 2.506627e-7}\n',
        '{"N": {"0": 1, "1": 8, "2": 9}, "I": {"0": -0.2507, "1": 0.0292, "2": 2.506627e-7}}',
        '{"columns": ["N", "I"], "data": [[1, -0.2507], [8, 0.0292], [9, 2.506627e-7]]}',
    ],
)
def test_files_as_people_save_them(saved, content):
    assert [value for _, value in read_observations(saved(content))[0]] == VALUES


@pytest.mark.parametrize(
    ("content", "naming"),
    [
        ("x,y\n1,0.5\n", "line 1: there are several columns"),
        ("i,x\n1,0.5\n", "line 1: there are several columns"),
        ("I,I\n1,0.5\n", "line 1: two columns"),
        ("N\n1\n2\n", "line 1: the only column is 'N'"),
        ("1,5\n2,5\n", "line 1: '1,5' may be one number or two columns"),
        ("N;I\n1;1.234\n", "line 2: '1.234' may be a decimal or"),
        ("I\n1,234\n", "line 2: '1,234' may be a decimal or"),
        ("N;I\n1;0,5\n2;0.25\n", "line 3: the decimal mark"),
        ("N,I\n1,0.5\n8,0,0292\n", "line 3: 3 cells"),
        ("N,I\n1,\n2,\n", "line 2: the value is missing, as in every row"),
        ("about 0.02919\n0.02378\n", "line 1: 'about 0.02919'"),
        ("#VALUE!\n0.02378\n", "line 1: '#VALUE!'"),
        ("I\n1/3\n", "line 2: the value is not a decimal"),
        ('{"rows": [{"I": 0.5}, {"I": "x"}]}', "row 2: 'x'"),
        ('{"rows": [\n{"I": 0.5', "line 2: the JSON is damaged"),
        ("0.02x\n0.5\n", "line 1: '0.02x'"),
        ("I\n0.5\n10²\n", "line 3"),
        ('N,I,note\n1,0.5,"open\n2,0.25,x\n', "line 2: a quotation mark"),
        ("I\n0.5\n1.0e-2000\n", "line 3: the answer is not settled"),
        ("", "no numbers"),
        (b"PK\x03\x04rest", "workbook"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_line(cli, saved, content, naming):
    assert cli("decode --input", saved(content)).is_refusal(naming)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("1,5\n2,5\n", {"decimal": "comma"}, ["1.5", "2.5"]),
        ("1,5\n2,6\n", {"decimal": "point", "column": "2"}, ["5", "6"]),
        ("N;I\n1;1.234\n", {"decimal": "point"}, ["1.234"]),
        ("Title\nx,seen,I\n1,0.5,7\n", {"column": "Seen"}, ["0.5"]),
        ("0\n0.5\n", {"header": True}, ["0.5"]),
        ("N;I\n1;1.234\n", {"decimal": "comma"}, ["1234"]),
    ],
)
def test_options_settle_the_doubt(saved, content, options, expected):
    assert [value for _, value in read_observations(saved(content), **options)[0]] == expected


@pytest.mark.parametrize("style", ["text", "csv", "json", "markdown", "latex", "html"])
@pytest.mark.parametrize("columns", ["", "--columns a,S,tail,I"])
def test_our_own_tables_read_back(cli, saved, columns, style):
    table = cli(f"table 1..4 10^6 --digits 8 --format {style} {columns}").out
    assert cli("decode --input", saved(table)).out.split() == ["1", "2", "3", "4", "1000000"]


@pytest.mark.parametrize(
    ("content", "printed", "note"),
    [
        (",0\n0,0.02919\n1,0.02378\n", "8 10", "line 1 was taken as the header: ', 0'"),
        ('value\n0.02919\n""\n0.02378\n', "8 missing 10", "missing in line 3"),
        ("nan\n0.02919\n", "missing 8", "missing in line 1"),
        ("N,I\n8,0.02919\n9,\n10,NA\n", "8 missing missing", "2 rows, the first at line 3"),
        ("[0.02919, null]", "8 missing", "missing in row 2"),
        ("0\n0.02919\n", "ambiguous 8", "line 1 was taken as data: give --header"),
        ("Run 2\nI\n0.02919\n", "8", "line 1 was skipped as a title: 'Run 2'"),
        ("0.02919\n\n0.02378\n", "8 10", "skipped, the first at line 2"),
        ('{"delta": "1/2", "rows": [{"I": "0.02919"}]}', "8", "gives delta as '1/2', but '1/5'"),
    ],
)
def test_a_line_for_each_data_row_and_a_note_for_the_rest(cli, saved, content, printed, note):
    outcome = cli("decode --input", saved(content))
    assert [line.partition(":")[0] for line in outcome.out.splitlines()] == printed.split()
    assert note in outcome.err


@pytest.mark.parametrize("method", ["certified", "lookup", "spline"])
def test_a_missing_value_keeps_its_row_and_its_keys(cli, saved, method):
    path = saved("nan\n0.0292").as_posix()
    line = f"decode --method {method} --input {path} --format"
    missing, found = cli(line, "json").json["results"]
    assert missing.keys() == found.keys() and missing["value"] is None
    assert len(cli(line, "csv").out.splitlines()) == 3


@pytest.mark.parametrize("kind", ["float64", "float32"])
def test_floats_saved_with_too_many_digits(cli, tmp_path, kind):
    numpy.savetxt(tmp_path / "x.txt", si.Encoding().integral_array(range(1, 9)).astype(kind))
    outcome = cli("decode --input", tmp_path / "x.txt")
    assert outcome.out.split() == [str(n) for n in range(1, 9)] and kind in outcome.err
    assert cli("decode --tolerance 1e-21 --input", tmp_path / "x.txt").out.count("none") == 8


def test_digits_that_no_float_prints_are_trusted_with_a_hint(cli, saved):
    value = "0.029190376326873845000"  # I(8) = 0.029190376326873844206…
    for outcome in (cli("decode", value), cli("decode --input", saved(value))):
        assert outcome.out.startswith("none") and "float64" in outcome.err
        assert cli("decode", value, "--tolerance", outcome.err.split()[-1]).out == "8\n"
    assert cli("decode 0.029190376000000000000").err == ""


def test_standard_input_and_formats(cli, monkeypatch):
    def piped(line):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode("utf-16"))))
        return cli(f"decode --input - {line}")

    results = piped("--format json").json["results"]
    assert [(row["value"], row["nearest"]) for row in results[:2]] == [
        (VALUES[0], 1),
        ("0.0292", 8),
    ]
    assert piped("--format csv").out.splitlines()[2].startswith("0.0292,unique,8,1,8,")


def test_json_of_one_value(cli):
    found = cli("decode 0.028 --tolerance 0.005 --n-max 30 --format json").json
    assert (found["status"], found["nearest"], found["count"]) == ("ambiguous", 8, 2)
    assert found["candidates"] == [{"first": 8, "last": 10, "step": 2}]
    endless = cli("decode 0.000 --format json").json
    assert endless["count"] is None and endless["candidates"][-1]["last"] is None


@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("decode -0.0337", "7"),
        ("decode --method threshold --epsilon 0.1", "2"),
        ("decode --method threshold-only --epsilon 0.001", "251"),
        ("decode 0.028 --method lookup --epsilon 0.005", "8"),
        ("decode 0.0292 --method binary-search", "none"),
        ("decode 5 --method spline", "none"),
    ],
)
def test_methods(cli, line, printed):
    assert cli(line).out == printed + "\n"


def test_epsilon_json(cli):
    assert cli("epsilon --n-max 30 --format json").json["noise_radius"].startswith("0.000288118")
    reach, lost = (cli(f"epsilon --noise {x} --format json").json for x in ("0.000288", "1"))
    assert (reach["n_max"], lost["n_max"]) == (30, 1)
    assert reach.keys() == lost.keys()


@pytest.mark.parametrize(
    ("line", "naming"),
    [
        ("decode", "VALUE"),
        ("decode 1 --input x.csv", "VALUE"),
        ("decode 1 --column I", "--input"),
        ("decode --input no-such-file.csv", "no-such-file.csv"),
        ("decode --method threshold", "--epsilon"),
        ("decode 0.1 --family general", "alpha"),
        ("epsilon", "--n-max"),
        ("epsilon --n-max 1", "at least 2"),
        ("epsilon --noise -1", "negative"),
        ("epsilon --n-max 5 --rho 1", "rho"),
    ],
)
def test_refusals(cli, line, naming):
    assert cli(line).is_refusal(naming)
