"""Time `rvgen spec` on a large schema, and on dumps with many rows that it does not need.

    python -m benchmarks.schemas 'psql -q SCRATCH_DATABASE'

The schema's time is set beside that of loading it with the given PostgreSQL client. The tables go
into a schema `rvgen_benchmark`, which is dropped afterwards. Each time is the best of three.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.timing import run

TABLES = 400
TABLE = """
CREATE TABLE part{n}s (
  id bigserial PRIMARY KEY, organization_id bigint NOT NULL REFERENCES organizations,
  part{parent}_id bigint REFERENCES part{parent}s, user_id bigint, name varchar(80) NOT NULL,
  slug varchar(80) NOT NULL, email text, status text NOT NULL DEFAULT 'new', notes text,
  price numeric(10, 2) NOT NULL CHECK (price >= 0), settings jsonb NOT NULL DEFAULT '{{}}',
  is_active boolean NOT NULL DEFAULT true, extra{n}_code text, created_at timestamp NOT NULL,
  updated_at timestamp NOT NULL, deleted_at timestamp);
CREATE UNIQUE INDEX ON part{n}s (organization_id, slug);
CREATE INDEX ON part{n}s (part{parent}_id);
"""
ROOTS = """CREATE TABLE organizations (id bigserial PRIMARY KEY, name text, created_at timestamp);
CREATE TABLE users (id bigserial PRIMARY KEY, email text UNIQUE, created_at timestamp);
"""
EVENTS = "CREATE TABLE events (id bigint PRIMARY KEY, user_id int, at timestamp, note text);\n"
CELLS = ("{}", "17", "'2024-05-01 12:00:00'", "'The customer opened a page, and then left it'")
ROW = f"({','.join(CELLS)})"
# What comes before a thousand rows, each row, what is between them, and what follows them.
DUMPS = {
    "pg_dump": ("COPY events FROM stdin;\n", "\t".join(CELLS).replace("'", ""), "\n", "\n\\.\n"),
    "mysqldump": ("INSERT INTO `events` VALUES ", ROW, ",", ";\n"),
    "an INSERT for each row": ("", f"INSERT INTO events VALUES{ROW}", ";\n", ";\n"),
}


def write_dump(path: Path, kind: str, megabytes: int) -> None:
    head, row, between, tail = DUMPS[kind]
    with path.open("w") as file:
        file.write(EVENTS)
        start = 1
        while file.tell() < megabytes * 1e6:
            file.write(head + between.join(map(row.format, range(start, start + 1000))) + tail)
            start += 1000


def main(client: str) -> None:
    with TemporaryDirectory() as folder:
        tables = (TABLE.format(n=n, parent=n // 2) for n in range(TABLES - 2))
        Path(folder, "schema.sql").write_text(ROOTS + "".join(tables))
        start = "-c 'CREATE SCHEMA rvgen_benchmark' -c 'SET search_path = rvgen_benchmark'"
        drop = "-c 'SET client_min_messages = error' -c 'DROP SCHEMA rvgen_benchmark CASCADE'"
        loads, specs = [], []
        for _ in range(3):
            loads.append(run(f"{client} -v ON_ERROR_STOP=1 {start} -f schema.sql", folder).seconds)
            run(f"{client} {drop}", folder)
            specs.append(run("rvgen spec schema.sql 2> /dev/null", folder).seconds)
        print(f"{TABLES} tables: spec {min(specs):.2f} s, loading {min(loads):.2f} s")
        for kind in DUMPS:
            for megabytes in (40, 400):
                write_dump(Path(folder, "dump.sql"), kind, megabytes)
                dialect = "mysql" if kind == "mysqldump" else "postgres"
                command = f"rvgen spec dump.sql --dialect {dialect} 2> /dev/null"
                seconds, memory = min(run(command, folder) for _ in range(3))
                print(f"{kind}, {megabytes} MB: {seconds:.2f} s, {memory:.0f} MB of memory")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
