"""What a newcomer types first works, or leads straight to what does."""

import re
import shlex
from pathlib import Path

import pytest

import rvgen
from rvgen.commands.completions import vocabulary


@pytest.fixture
def cli(cli):
    Path("words.txt").write_text("apple\nbig pear\nfig\n")
    Path("data.txt").write_text("".join(f"{k * k % 101 / 8 + 5}\n" for k in range(60)))
    return cli


@pytest.mark.parametrize(
    ("guess", "same"),
    [
        ("sample dice", "sample d6"),
        ("sample coin", "sample categorical --values heads,tails"),
        ("table name=name id=uuid", "table name=full_name() id=uuid()"),
        ("sample categorical --values a..e", "sample categorical --values a,b,c,d,e"),
        ("sample categorical --values 3..-1", "sample categorical --values 3,2,1,0,-1"),
        ("sample categorical --values 08..10", "sample categorical --values 08,09,10"),
        ("sample words.txt", "sample empirical --data words.txt"),
        ("process renewal --gap data.txt", """process renewal --gap 'empirical("data.txt")'"""),
        ("sample now() --now 2026-01-01", "table x=now() --now 2026-01-01 --no-header"),
    ],
)
def test_a_guess_works(cli, guess, same):
    result = cli(f"{guess} --seed 1")
    assert (result.code, result.out) == (0, cli(f"{same} --seed 1").out)


@pytest.mark.parametrize(
    ("guess", "lead"),
    [
        ("sample int 1 6", "rvgen sample 'randint(1, 6)'"),
        ("sample int", "did you mean 'randint'"),
        ("sample int(1,6)", "write randint(1,6)"),
        ("sample normal 1,2", "'normal(1, 2)'"),
        ("process ar", "did you mean 'arma'"),
        ("arima", "rvgen process arma"),
        ("2d6+3", "rvgen sample 2d6+3"),
        ("histogram", "did you mean 'hist'"),
        ("sample frist_name", "did you mean 'first_name'"),
        ("sample datetime()", 'as in timestamp("2026-01-01"'),
        ("table city=city", "home='place()' city=home.city"),
        ("table user.city=city", "home='place()' city=home.city"),
        ("table id=seq", "row()"),
        ("table price=money(5,100)", "decimal(lognormal(3, 1), 2)"),
        ("sample password(12)", 'pattern("[A-Z]'),
        ("sample bootstrap(data.txt)", "rvgen info empirical"),
        ("table at=now(tz=America/New_York)", 'quote it: "America/New_York"'),
        ("table x=normal() --rate 5", "'--pace'"),
        ("hist data.txt --field 1", "'--column'"),
        ("info binomial(10,0.5) --cdf 3", "'--at'"),
        ("process queue --rate 1 --service-rate 2", "--service 'exp(rate=...)'"),
        ("pick alice bob", "--echo"),
        ("pick words", "did you mean words.txt"),
        ("sample gone.csv", "gone.csv"),
        ("check gamma data.txt", "rvgen fit data.txt --law gamma"),
        ("check lognormal data.txt", "rvgen fit data.txt --law lognormal"),
    ],
)
def test_a_guess_leads_on(cli, guess, lead):
    result = cli(guess)
    assert result.code
    assert lead in result.err


@pytest.mark.parametrize("name", ["logitnormal", "invchisq", "truncnormal", "halft", "ztpoisson"])
def test_another_law_is_never_suggested(cli, name):
    result = cli(f"sample {name}")
    assert (result.code, "did you mean" in result.err) == (2, False)


def test_labels_that_look_weighted_are_refused_with_the_right_spelling(cli):
    result = cli("sample categorical --values a:5,b:3 -n 50 --seed 1")
    assert result.code == 2
    assert set(cli("""sample categorical --values '"a:5","b:3"' -n 50""").lines) == {"a:5", "b:3"}
    hinted = shlex.split(re.search(r"write (.*)\. If", result.err)[1])
    assert set(cli("sample categorical -n 50 --seed 1", *hinted).lines) == {"a", "b"}
    assert not cli("sample categorical --values 9:30,10:45").err


def test_uniforms_may_be_typed(cli):
    assert cli("sample uniform --high 8 --uniforms 0.25,1/2").lines == ["2.0", "4.0"]


def test_data_may_be_set_against_data(cli):
    plain = cli("hist data.txt --against", 'empirical("data.txt")').out
    assert cli("hist data.txt --against data.txt").out == plain != ""


def test_stdin_is_read_once_for_an_expression_that_gives_text(cli):
    result = cli("sample -n 30 --seed 1 --no-input-header", 'empirical("-") + "x"', stdin="a\nb\n")
    assert set(result.lines) == {"ax", "bx"}


def test_list_searches(cli):
    found = [line.split()[0] for line in cli("list HEAVY").lines if line]
    assert {"cauchy", "t"} <= set(found)
    assert "normal" not in found
    assert "sqrt(x)" in cli("list functions").out
    assert [law["name"] for law in rvgen.list_laws("gaussian").laws] == ["normal", "invgauss"]
    assert cli("list zzz").code == 2


def test_bare_forms_are_completed():
    assert {"first_name", "uuid", "coin"} <= vocabulary().tables["words/sample"].keys()


@pytest.mark.parametrize("call", ["categorical([3.3e135, -2e30])", "empirical([3.3e135, -2e30])"])
def test_a_huge_number_in_a_list_is_a_float(call):
    assert set(rvgen.sample(call, 50, seed=1).tolist()) == {3.3e135, -2e30}


def test_a_huge_number_in_a_flag_is_a_float(cli):
    assert cli("sample categorical --values 3.3e135 -n 1").lines == ["3.3e+135"]


def test_weights_may_be_percentages(cli):
    shares = cli("pick --weight 2 -n 40 --replace --seed 1", stdin="a,25%\nb,0.75\n").lines
    plain = cli("pick --weight 2 -n 40 --replace --seed 1", stdin="a,0.25\nb,0.75\n").lines
    assert [line[0] for line in shares] == [line[0] for line in plain] != []
