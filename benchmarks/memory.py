"""Peak memory of the largest process, at two sizes: `python -m benchmarks.memory`."""

from tempfile import TemporaryDirectory

from benchmarks.cases import COLUMNS, ORDER_SCHEMA, SHOP, table
from benchmarks.timing import run

TABLE = "rvgen " + table(COLUMNS)[0].replace("{n}", "{}")
UNIQUE = "rvgen table name='unique(full_name())' email='unique(email())' -n {}"
WIDE = "rvgen table $(seq -f 's%.0f=sentence()' 300) -n {}"
PATHS = "rvgen table 's=lag(s, start=1) * lognormal(0, 0.01)' -n 250 --last --paths {}"
ORDERS = f"{ORDER_SCHEMA}; rvgen spec order.json | rvgen table --spec - -f jsonl -n {{}}"
# name, command, and two sizes
CASES = [
    ("Normals as CSV", "rvgen sample normal -n {}", "1e7", "1e9"),
    ("Normals as binary", "rvgen sample normal -f bin -n {}", "1e7", "1e9"),
    ("`rvgen hist` on a pipe", "rvgen sample normal -n {} | rvgen hist", "1e6", "1e8"),
    (
        "A queue",
        "rvgen process queue --arrival exp --service 'exp(rate=2)' -f bin -n {}",
        "1e6",
        "1e9",
    ),
    ("`rvgen pick -n 10` on a pipe", "seq {} | rvgen pick -n 10", "1e6", "1e8"),
    ("`rvgen shuffle --memory 64M`", "seq {} | rvgen shuffle --memory 64M", "2e6", "3e7"),
    ("The table as CSV", TABLE, "1e6", "1e8"),
    ("The table as Parquet", TABLE + " -f parquet", "1e6", "1e8"),
    ("Unique names and e-mails", UNIQUE, "1e6", "1e8"),
    ("The shop, by its scale", f"rvgen table --spec {SHOP} -o shop/ --scale {{}}", "133.5", "1335"),
    ("Orders from a JSON Schema", ORDERS, "1e5", "1e7"),
    ("Paths of 250 steps", PATHS, "1e4", "1e6"),
    ("300 columns of sentences", WIDE, "1", "1e4"),
    ("`mvn`, d = 2000", "rvgen mvn --dim 2000 --ar1 0.5 -f bin -n {}", "1e3", "2e4"),
]


def main() -> None:
    print("| Work | Rows | MB | Rows | MB |\n" + "| --- " * 5 + "|")
    with TemporaryDirectory() as folder:
        for name, command, small, large in CASES:
            peaks = [run(command.format(n), folder).megabytes for n in (small, large)]
            print(f"| {name} | {small} | {peaks[0]:.0f} | {large} | {peaks[1]:.0f} |")


if __name__ == "__main__":
    main()
