"""The table of cases: every command, and every format that is read or written.

In a command or a call, `{n}` is the number of rows. The scratch folder has `d{n}.csv` and the other
files of `INPUTS`. A peer is Python that uses the names of `NAMES`, and perhaps a shell command too.
"""

import shlex
from pathlib import Path
from typing import NamedTuple


class Case(NamedTuple):
    work: str
    rows: int  # of the large size; 0 if the work has only one
    command: str  # the words after `rvgen`
    call: str  # what follows `rvgen.`
    peer: str  # the name of the Python peer
    code: str
    # Other programs, by name. For the command line, the fastest of all the peers counts.
    shell: dict[str, str] = {}
    # A slow Python peer does only this share of the large size, and its time is scaled up.
    share: float = 1
    few: int = 10


ROOT = Path(__file__).parents[1]
NAMES = {
    "np": "import numpy as np",
    "rng": "import numpy as np; rng = np.random.default_rng(1)",
    "stats": "from scipy import stats",
    "signal": "from scipy import signal",
    "pl": "import polars as pl",
    "duckdb": "import duckdb",
    "fake": "from faker import Faker; fake = Faker()",
    "orders": "import rvgen; orders = rvgen.spec('order.json')",
    "factory": f"import sys; sys.path.append({str(ROOT)!r}); from benchmarks.orders import Order; from polyfactory.factories.pydantic_factory import ModelFactory; factory = ModelFactory.create_factory(Order)",
    "jsf": "from jsf import JSF; jsf = JSF.from_json('order.json')",
    "JSF": "from jsf import JSF",
    "json": "import json",
    "random": "import random",
    "bisect": "from bisect import bisect",
    "accumulate": "from itertools import accumulate",
    "sqlite3": "import sqlite3",
    "S": "import numpy as np; S = 0.5 ** abs(np.arange(30) - np.arange(30)[:, None])",
    "frame": "import polars as pl; frame = pl.read_parquet('d{n}.parquet')",
    "lines": "lines = open('d{n}.log').read().splitlines()",
}
DATA = (
    """id='row()' name='full_name()' k='categorical(["a", "b", "c", "d"])' x='lognormal(3, 1)' """
    """c='poisson(4)' at='timestamp("2024-01-01", "2025-01-01")' --seed 1"""
)
ORDER_SCHEMA = f"python {shlex.quote(str(ROOT / 'benchmarks/orders.py'))} > order.json"
INPUTS = f"""
for end in csv jsonl parquet arrow; do rvgen table {DATA} -n {{n}} -o d{{n}}.$end; done
sed -E 's/,([^,]*),/,"\\1",/' d{{n}}.csv > q{{n}}.csv
awk -F, 'NR > 1 {{{{print $6, "GET /api/orders/" $1, 200, "took=" $4}}}}' d{{n}}.csv > d{{n}}.log
for end in txt npy bin; do rvgen sample 'gamma(2.5)' -n {{n}} --seed 1 -o d{{n}}.$end; done
rvgen sample 'gamma(2.6)' -n {{n}} --seed 2 -o e{{n}}.npy
{ORDER_SCHEMA}
"""
SHOP = shlex.quote(str(ROOT / "examples/shop.toml"))

COLUMNS = {
    "id": "row()",
    "plan": 'categorical(["free", "pro", "team"], [0.7, 0.2, 0.1])',
    "visits": "poisson(4)",
    "income": "lognormal(10, 0.5)",
    "joined": 'date("2026-01-01", "2026-12-31")',
}
PEOPLE = {"name": "full_name()", "email": "email()", "phone": "phone()", "age": "randint(18, 90)"}
FRAME = (
    "pl.DataFrame(dict(id=np.arange({n}) + 1, visits=rng.poisson(4, {n}), "
    "plan=pl.Series(['free', 'pro', 'team']).gather(rng.choice(3, {n}, p=[0.7, 0.2, 0.1])), "
    "income=rng.lognormal(10, 0.5, {n}), "
    "joined=pl.Series(rng.integers(20454, 20819, {n}, np.int32)).cast(pl.Date)))"
)
INSERT = (
    "db = sqlite3.connect('p.db'); db.execute('DROP TABLE IF EXISTS t'); "
    "db.execute('CREATE TABLE t (a, b, c, d, e)'); db.executemany('INSERT INTO t VALUES "
    f"(?, ?, ?, ?, ?)', {FRAME}.cast(dict(joined=pl.String)).iter_rows()); db.commit()"
)
GROUPS = (
    "frame.group_by('k').agg(pl.len(), *(f.alias(str(i)) for i, f in enumerate([pl.mean('x'), "
    "pl.std('x'), pl.min('x'), pl.max('x'), *(pl.quantile('x', q) for q in (0.25, 0.5, 0.75))])))"
)
QUEUE = (
    "t = rng.exponential(1.25, {n}).cumsum(); s = rng.exponential(1, {n}); c = s.cumsum(); "
    "d = c + np.maximum.accumulate(t - c + s); np.column_stack([t, s, d - s, d - s - t, d])"
)


def table(columns: dict[str, str]) -> tuple[str, str]:
    """A table's command, and its call without the closing bracket."""
    words = " ".join(shlex.quote(f"{name}={text}") for name, text in columns.items())
    keywords = ", ".join(f"{name}={text!r}" for name, text in columns.items())
    return f"table {words} -n {{n}}", f"table({keywords}, n={{n}}"


def drawn(expression: str, peer: str, code: str, rows: int = 2 * 10**7, **more: object) -> Case:
    command = f"sample {shlex.quote(expression)} -n {{n}} -f bin"
    call = f"sample({expression!r}, {{n}})"
    return Case(f"`{expression}`", rows, command, call, peer, code)._replace(**more)


def made(words: str, keywords: str, rows: int, peer: str, code: str) -> Case:
    """A vector, a process or an engine's numbers, as binary."""
    first, _, rest = words.partition(" ")
    name = rest.split()[0] if first == "process" else first
    start = f"process({name!r}, " if first == "process" else f"{name.replace('-', '_')}("
    call = f"{start}n={{n}}, {keywords})"
    return Case(f"`{name}`", rows, f"{words} -n {{n}} -f bin", call, peer, code)


def written(end: str, code: str, peer: str = "Polars") -> Case:
    command, call = table(COLUMNS)
    command, call = f"{command} -o o.{end}", f"{call}, output='./o.{end}')"
    return Case(f"A table as {end}", 2 * 10**6, command, call, peer, code)


def orders(peer: str, code: str, share: float) -> Case:
    """Nested JSON lines. The command's time includes that of writing the spec."""
    command = "spec order.json | rvgen table --spec - -n {n} -o o.jsonl"
    call = "table(spec=orders, n={n}, output='./o.jsonl')"
    return Case("Orders from a JSON Schema", 10**6, command, call, peer, code, share=share)


def read(work: str, file: str, code: str, peer: str = "Polars", **options: str) -> Case:
    """A report on a file, whose name has `d` or `q` and then its size."""
    name, path = work.split("`")[1], file.replace(".", "{n}.")
    flags = (f"--{key.replace('_', '-')} {shlex.quote(value)}" for key, value in options.items())
    keywords = "".join(f", {key}={value!r}" for key, value in options.items())
    command, call = " ".join([name, path, *flags]), f"{name}({path!r}{keywords})"
    return Case(work, 2 * 10**6, command, call, peer, code.replace("FILE", repr(path)))


RUST = "target/release/rust-peer"
CSV = "pl.read_csv(FILE, try_parse_dates=True).describe()"
SIGMA = "--dim 30 --ar1 0.5"

# fmt: off
CASES = [
    drawn("normal", "NumPy", "rng.standard_normal({n})", shell={"Rust": RUST + " normal {n} bin"}),
    drawn("gamma(2.5)", "NumPy", "rng.gamma(2.5, 1, {n})", shell={"Rust": RUST + " gamma {n} bin"}),
    drawn("normal(0, 1)", "SciPy", "stats.norm.rvs(size={n})"),
    drawn("poisson(40)", "SciPy", "stats.poisson.rvs(40, size={n})", 10**7),
    drawn("truncate(normal(), 3, 4)", "SciPy", "stats.truncnorm.rvs(3, 4, size={n})", 10**6),
    drawn("mix([1/3, 2/3], normal(), normal(3))", "NumPy", "rng.standard_normal({n}) + 3 * (rng.random({n}) > 1 / 3)"),
    Case("Normals as text", 5 * 10**6, "sample normal -n {n} -o o.txt", "sample('normal', {n}, output='o.txt')", "Polars", "pl.DataFrame(rng.standard_normal({n})).write_csv('p.txt')", {"Rust": RUST + " normal {n} csv > p.txt"}),
    Case("Dice as text", 10**7, "sample d6 -n {n} -o o.txt", "sample('d6', {n}, output='o.txt')", "Polars", "pl.DataFrame(rng.integers(1, 7, {n})).write_csv('p.txt')", {"shuf": "shuf -r -i 1-6 -n {n} > p.txt"}),
    Case("Normals as npy", 10**7, "sample normal -n {n} -o o.npy", "sample('normal', {n}, output='o.npy')", "NumPy", "np.save('p.npy', rng.standard_normal({n}))"),
    made(f"mvn {SIGMA}", "sigma=S", 10**6, "NumPy", "rng.multivariate_normal(0 * S[0], S, {n})")._replace(few=100),
    made(f"mvt --df 4 {SIGMA}", "df=4, sigma=S", 10**6, "SciPy", "stats.multivariate_t.rvs(shape=S, df=4, size={n})"),
    made("mvn-mix --mean 0,0 --mean 5,5", "mean=[[0, 0], [5, 5]]", 5 * 10**6, "NumPy", "rng.multivariate_normal([0, 0], np.eye(2), {n}) + 5 * rng.integers(2, size=({n}, 1))"),
    made("wishart --df 5 --dim 3", "df=5, dim=3", 10**6, "SciPy", "stats.wishart.rvs(5, np.eye(3), {n})")._replace(share=0.1),
    made("sphere", "dim=3", 5 * 10**6, "SciPy", "stats.uniform_direction.rvs(3, {n})"),
    made("dirichlet --alpha 2,3,5", "alpha=[2, 3, 5]", 5 * 10**6, "NumPy", "rng.dirichlet([2, 3, 5], {n})"),
    made("multinomial --trials 20 --probs .2,.3,.5", "trials=20, probs=[.2, .3, .5]", 3 * 10**6, "NumPy", "rng.multinomial(20, [.2, .3, .5], {n})"),
    made("process arma --ar 0.7 --ma 0.3", "ar=[0.7], ma=[0.3]", 10**7, "SciPy", "signal.lfilter([1, 0.3], [1, -0.7], rng.standard_normal({n}))"),
    made("process brownian", "", 10**7, "NumPy", "np.column_stack([np.arange({n}), rng.standard_normal({n}).cumsum()])"),
    made("process gbm --sigma 0.001", "sigma=0.001", 10**7, "NumPy", "np.column_stack([np.arange({n}), np.exp(rng.normal(-5e-7, 0.001, {n}).cumsum())])"),
    made("process ou --theta 1", "theta=1", 5 * 10**6, "SciPy", "np.column_stack([np.arange({n}), signal.lfilter([0.66], [1, -0.37], rng.standard_normal({n}))])"),
    made("process walk", "", 10**7, "NumPy", "np.column_stack([np.arange({n}), (2 * rng.integers(2, size={n}) - 1).cumsum()])"),
    made("process ear --phi 0.75", "phi=0.75", 5 * 10**6, "SciPy", "signal.lfilter([1], [1, -0.75], rng.exponential(1, {n}) * (rng.random({n}) > 0.75))"),
    made("process arp --phi 0.8 --shape 3", "phi=0.8, shape=3", 2 * 10**6, "Python", "np.array([*accumulate(np.where(rng.random({n}) < 0.8, np.inf, (1 / rng.random({n}) - 1) ** (1 / 3)).tolist(), lambda x, e: min(1.077 * x, e), initial=1)])"),
    made("process arta --phi 0.8 --marginal 'exp(rate=1)'", "phi=0.8, marginal='exp(rate=1)'", 2 * 10**6, "SciPy", "-stats.norm.logsf(signal.lfilter([0.6], [1, -0.8], rng.standard_normal({n})))"),
    made("process renewal --gap 'weibull(1.5)'", "gap='weibull(1.5)'", 5 * 10**6, "NumPy", "rng.weibull(1.5, {n}).cumsum()"),
    made("process ctmc --matrix '-1,1;4,-4'", "matrix=[[-1, 1], [4, -4]]", 2 * 10**6, "Python", "x = np.array([*accumulate(rng.random({n}).tolist(), lambda x, u: bisect(((0,), (1,))[x], u), initial=0)]); np.column_stack([(rng.exponential(1, len(x)) / (1 + 3 * x)).cumsum(), x])"),
    made("process poisson --rate 3", "rate=3", 10**7, "NumPy", "rng.exponential(1 / 3, {n}).cumsum()"),
    made("process queue --rate 0.8 --service 'exp(rate=1)'", "rate=0.8, service='exp(rate=1)'", 5 * 10**6, "NumPy", QUEUE),
    made("process markov --matrix '.9,.1;.5,.5'", "matrix=[[.9, .1], [.5, .5]]", 3 * 10**6, "Python", "np.array([*accumulate(rng.random({n}).tolist(), lambda x, u: bisect(((.9,), (.5,))[x], u), initial=0)])"),
    made("lcg --a 16807 --m 2^31-1", "a=16807, m=2**31 - 1", 5 * 10**6, "Python", "np.array([*accumulate(range({n}), lambda x, _: x * 16807 % 2147483647, initial=1)])"),
    made("bits", "", 5 * 10**7, "NumPy", "rng.bit_generator.random_raw({n})"),
    written("csv", FRAME + ".write_csv('p.csv')"),
    written("tsv", FRAME + ".write_csv('p.tsv', separator='\\t')"),
    written("jsonl", FRAME + ".write_ndjson('p.jsonl')"),
    written("json", FRAME + ".write_json('p.json')"),
    written("parquet", FRAME + ".write_parquet('p.parquet')"),
    written("arrow", FRAME + ".write_ipc('p.arrow')"),
    written("sql", FRAME + ".write_csv('p.csv')", "Polars' CSV"),
    written("sqlite", INSERT, "executemany")._replace(rows=10**6, share=0.2),
    Case("People", 2 * 10**6, table(PEOPLE)[0], table(PEOPLE)[1] + ")", "Faker", "[(fake.name(), fake.email(), fake.phone_number(), fake.random_int(18, 90)) for _ in range({n})]", share=0.002),
    orders("jsf", "open('p.jsonl', 'w').writelines(json.dumps(jsf.generate()) + '\\n' for _ in range({n}))", 0.002),
    orders("Polyfactory", "open('p.jsonl', 'w').writelines(factory.build().model_dump_json() + '\\n' for _ in range({n}))", 0.0004),
    read("`summary` of CSV", "d.csv", CSV),
    read("`summary` of quoted CSV", "q.csv", CSV),
    read("`summary` of Parquet", "d.parquet", "pl.read_parquet(FILE).describe()"),
    read("`summary` of Arrow", "d.arrow", "pl.read_ipc(FILE).describe()"),
    read("`summary` of JSON lines", "d.jsonl", "pl.read_ndjson(FILE).describe()"),
    read("`summary` of npy", "d.npy", "pl.Series(np.load(FILE)).describe()"),
    read("`hist` of bin", "d.bin", "np.histogram(np.fromfile(FILE))", "NumPy", input_format="bin"),
    read("`hist` of numbers", "d.txt", "pl.read_csv(FILE, has_header=False).to_series().hist()"),
    read("`hist` of a JSON field", "d.jsonl", "duckdb.execute('SELECT floor(x / 10), count(*) FROM read_json(?) GROUP BY 1', [FILE]).fetchall()", "DuckDB", column="x"),
    read("`hist` of a log", "d.log", r"pl.read_csv(FILE, has_header=False).to_series().str.extract(r'took=(\S+)').cast(float).hist()", extract=r"took=(\S+)"),
    read("`scatter`", "d.csv", "np.histogram2d(*pl.read_csv(FILE, columns=['x', 'c']).to_numpy().T, 60)", column="x,c"),
    Case("`summary` by group, in memory", 2 * 10**6, "", "summary(frame, 'x', by='k')", "Polars", GROUPS),
    Case("`check`", 2 * 10**6, "check 'gamma(2.5)' d{n}.npy || true", "check('gamma(2.5)', 'd{n}.npy')", "SciPy", "stats.kstest(np.load('d{n}.npy'), stats.gamma(2.5).cdf)"),
    Case("`fit` of a Weibull", 2 * 10**6, "fit d{n}.npy --law weibull", "fit('d{n}.npy', law='weibull')", "SciPy", "stats.weibull_min.fit(np.resize(np.load('d10.npy'), {n}), floc=0)", share=0.05),
    Case("`pick`", 2 * 10**6, "pick d{n}.log -n 10", "pick(lines, 10)", "random", "random.sample(lines, 10)", {"shuf": "shuf -n 10 d{n}.log"}),
    Case("`pick --weight`", 2 * 10**6, "pick d{n}.csv -n 10 --weight x", "pick('d{n}.csv', 10, weight='x')", "Polars", "d = pl.read_csv('d{n}.csv'); d.top_k(10, by=pl.Series(np.log(rng.random({n}))) / d['x'])", {"Miller": "mlr --csv sample -k 10 d{n}.csv"}),
    Case("`shuffle`", 2 * 10**6, "shuffle d{n}.log", "shuffle(lines)", "random", "random.sample(lines, len(lines))", {"shuf": "shuf d{n}.log"}),
    Case("A computed column", 2 * 10**6, "table d{n}.csv 'y=2 * x + c' -o o.csv", "table(input='./d{n}.csv', y='2 * x + c', output='./o.csv')", "Polars", "pl.read_csv('d{n}.csv').with_columns(y=2 * pl.col('x') + pl.col('c')).write_csv('p.csv')"),
    written("xlsx", FRAME + ".write_excel('p.xlsx')")._replace(rows=2 * 10**4),
    Case("`compare` of two runs", 2 * 10**6, "compare d{n}.npy e{n}.npy", "compare('d{n}.npy', 'e{n}.npy')", "SciPy", "x, y = np.load('d{n}.npy'), np.load('e{n}.npy'); stats.ks_2samp(x, y, method='asymp'), np.median(y) - np.median(x)"),
    Case("`engine-test`", 2 * 10**6, "engine-test -n {n} || true", "engine_test(n={n})", "SciPy", "stats.kstest(rng.random({n}), 'uniform')", few=100),
    Case("`spec` of a JSON Schema", 0, "spec order.json", "spec('order.json')", "jsf", "JSF.from_json('order.json')"),
    Case("`list`", 0, "list", "list_laws()", "SciPy", "[x for x in dir(stats) if hasattr(getattr(stats, x), 'rvs')]"),
    Case("`info`", 0, "info 'gamma(2.5)'", "info('gamma(2.5)')", "SciPy", "g = stats.gamma(2.5); g.stats(), g.ppf([.05, .25, .5, .75, .95])"),
]

GARCH = """import math, random, sys, array
def chain(v=1.0, r=0.0):
    for _ in range(2_000_000):
        v = 0.1 + 0.1 * r * r + 0.8 * v
        r = random.gauss(0, math.sqrt(v))
        yield v
        yield r
sys.stdout.buffer.write(array.array("d", chain()))"""
PRICES = """import numpy as np
rng, s = np.random.default_rng(), np.full(100_000, 100.0)
for _ in range(250):
    s *= np.exp(rng.normal(0, 0.01, len(s)))
print(np.percentile(s, [1, 50]))"""

MVN = """import numpy as np, rvgen
rng = np.random.default_rng(1)
for _ in range(1 + CALLS):
    rvgen.mvn(100, sigma=np.cov(rng.standard_normal((30, 100))))"""
MVRNORM = "for (i in 0:CALLS) x <- MASS::mvrnorm(100, numeric(30), cov(matrix(rnorm(3000), 100)))"

# Whole programs that have no other size: the work, rvgen's command, the peer and its command.
# One with CALLS is timed warm: with 2,000 in that place, less its time with 0.
RACES = [
    ("2,000 calls of `mvn`, d = 30, each with a new matrix", "python -c " + shlex.quote(MVN), "R, MASS", "Rscript -e " + shlex.quote(MVRNORM)),
    ("A computed column of 2e6 rows", "rvgen table d2000000.csv 'y=2 * x + c' -o o.csv", "Miller", "mlr --csv put '$y = 2 * $x + $c' d2000000.csv > p.csv"),
    ("One GARCH chain of 2e6 steps", "rvgen table 'v=0.1 + 0.1 * lag(r, start=0)^2 + 0.8 * lag(v, start=1)' 'r=normal(0, sqrt(v))' -n 2e6 -f bin", "A Python loop", f"python -c {shlex.quote(GARCH)}"),
    ("1e5 paths of 250 steps", "rvgen table 's=lag(s, start=100) * exp(normal(0, 0.01))' -n 250 --paths 1e5 --last --percentiles 1,50", "A NumPy loop", f"python -c {shlex.quote(PRICES)}"),
    ("`same_for` of 2e6 e-mail addresses", "rvgen table 'e=same_for(row(), email())' -n 2e6 -o o.csv", "The plain draw", "rvgen table 'e=email()' -n 2e6 -o o.csv"),
    ("Percentiles by day of 2e6 rows", "rvgen summary d2000000.csv -c x --by at --every 1d --percentiles 50,99", "Miller", "mlr --csv put '$day = $at[1:10]' then stats1 -a p50,p99 -f x -g day d2000000.csv"),
    ("A split of 2e6 lines", "rvgen pick d2000000.log -n 80% --rest o.txt -o o.log", "shuf, head and tail", "shuf d2000000.log > all.log; head -n 1600000 all.log > p.log; tail -n +1600001 all.log > p.txt"),
    ("`pick --weight` of 2e6 rows", "rvgen pick d2000000.csv -n 10 --weight x", "Miller", "mlr --csv sample -k 10 d2000000.csv"),
    (
        "[The shop](related-tables.md) as CSV, 52 MB",
        f"rm -rf shop; rvgen table --spec {SHOP} --scale 133.5 -o shop/",
        "One table of that size",
        f"rvgen {table(COLUMNS)[0].format(n=1_200_000)} -o o.csv",
    ),
]
# fmt: on
