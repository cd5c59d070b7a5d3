"""Interval and duration products beside DuckDB's, PostgreSQL's, Spark's, Polars' and Arrow's."""

import contextlib
import glob
import os
import random
import shutil
import socket
import subprocess
import tempfile

import pyarrow as pa
import truemul
from columns import INTEGERS, ROWS, any_float, any_whole, column, from_unscaled, unscaled
from numbers_check import ours


def intervals():
    chance = random.Random(11)

    def field(bits):
        return chance.choice((0, 1, 1, -1)) * chance.getrandbits(chance.randint(1, bits))

    known = [(0, 1000, 0), (1, 2, 7200 * 10**9), (3, 1952257854, 0)]
    others = [(field(20), field(24), field(44) * 1000) for _ in range(ROWS - len(known))]
    return pa.array(known + others, pa.month_day_nano_interval())


def factors(kind):
    chance = random.Random(12)
    if pa.types.is_floating(kind):
        return pa.array([0.7, 0.5, 1.1] + [any_float(chance) for _ in range(ROWS - 3)], kind)
    return from_unscaled([any_whole(chance, kind) for _ in range(ROWS)], kind)


def report(title, a, b, mine, theirs, may_overflow=lambda theirs: False):
    """A product that the engine has must be ours too, unless `may_overflow` says that Arrow's types lack it."""
    lines = list(zip(a, b, mine, theirs, strict=True))
    wrong = [line for line in lines if line[2] != line[3] and not (line[2] is None and may_overflow(line[3]))]
    for line in wrong[:3]:
        print("  {} * {} is {}, not {}".format(*line[:2], line[3], line[2]))
    products = sum(line[2] is not None for line in lines)
    print(f"{title}: {len(wrong)} wrong of {len(lines)}, {products} with a value", flush=True)
    return bool(wrong) or products == 0


def fields(array):
    return [None if value is None else tuple(value) for value in array.to_pylist()]


def is_beyond_nanoseconds(interval):
    return not -(2**63) <= interval[2] < 2**63


def check_duckdb(engine):
    def products(a, b):
        """As months, days and nanoseconds, since Arrow's export would wrap the last."""
        table = engine.database.from_arrow(pa.table({"a": a, "b": b})).project("TRY(a * b) AS p")
        parts = "12 * year(p) + month(p), day(p), (hour(p)::HUGEINT * 3600000000 + minute(p) * 60000000 + microsecond(p)) * 1000"
        return [None if row[0] is None else row for row in table.project(parts).fetchall()]

    a, wrong = intervals(), 0
    for kind in (*INTEGERS, pa.float32(), pa.float64(), pa.decimal128(9, 4)):
        b = factors(kind)
        mine = fields(ours(a, b, "duckdb"))
        wrong += report(
            f"duckdb: INTERVAL * {kind}", fields(a), b.to_pylist(), mine, products(a, b), is_beyond_nanoseconds
        )
    return wrong


def check_durations(engine, kinds):
    micros = from_unscaled([value // 1000 for _, _, value in fields(intervals())], pa.int64()).view(pa.duration("us"))
    wrong = 0
    for kind in kinds:
        b = factors(kind)
        mine = unscaled(ours(micros, b, engine.rules))
        theirs = unscaled(engine.multiply_or_null(micros, b))
        if engine.rules == "polars" and pa.types.is_integer(kind):
            # It wraps.
            exact = [x * y for x, y in zip(unscaled(micros), unscaled(b), strict=True)]
            theirs = [
                None if t is not None and t != p and (t - p) % 2**64 == 0 else t
                for t, p in zip(theirs, exact, strict=True)
            ]
        wrong += report(f"{engine.rules}: duration[us] * {kind}", unscaled(micros), b.to_pylist(), mine, theirs)
    return wrong


@contextlib.contextmanager
def postgresql(tools):
    """A server of its own on loopback, which it stops by its data directory. Yields psql's command."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    # PostgreSQL refuses to run as root.
    user = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(tool, *arguments):
            command = [f"{tools}/{tool}", "-D", f"{folder}/data", *arguments]
            subprocess.run(command, check=True, user=user, cwd=folder, stdout=subprocess.DEVNULL)

        run("initdb", "--auth=trust", "--username=checker", "--no-sync")
        settings = f"-c listen_addresses=127.0.0.1 -c port={port} -c unix_socket_directories="
        run("pg_ctl", "-o", settings, "-l", f"{folder}/log", "--wait", "start")
        try:
            yield [f"{tools}/psql", "-X", "-h", "127.0.0.1", "-p", str(port), "-U", "checker", "-Atq", "postgres"]
        finally:
            run("pg_ctl", "--mode=immediate", "--wait", "stop")


def postgresql_products(psql, a, b):
    script = """
        CREATE FUNCTION pg_temp.product(a interval, b float8) RETURNS text AS $$
        DECLARE p interval;
        BEGIN
          p := a * b;
          RETURN concat_ws(' ', (12 * extract(year FROM p) + extract(month FROM p))::bigint, extract(day FROM p)::bigint,
            ((extract(hour FROM p) * 60 + extract(minute FROM p)) * 60000000 + extract(microsecond FROM p))::numeric(30) * 1000);
        EXCEPTION WHEN datetime_field_overflow THEN RETURN 'overflow';
        END $$ LANGUAGE plpgsql;
    """
    for (months, days, nanos), factor in zip(a, b, strict=True):
        script += f"SELECT pg_temp.product('{months} months {days} days {nanos // 1000} microseconds', '{factor!r}');\n"
    lines = subprocess.run(psql, input=script, text=True, capture_output=True, check=True).stdout.splitlines()
    return [None if line == "overflow" else tuple(map(int, line.split())) for line in lines]


def check_postgresql():
    """Whether a product is wrong, or None if there is no server to ask."""
    found = sorted(glob.glob("/usr/lib/postgresql/*/bin/initdb")) or [shutil.which("initdb")]
    if found[-1] is None:
        print("SKIPPED: PostgreSQL, because initdb is not on PATH")
        return None
    a = intervals()[3:]
    chance = random.Random(13)
    # With these factors no double rounds, so PostgreSQL's products are the exact ones.
    eighths = pa.array([chance.randint(-80, 80) / 8 for _ in range(len(a))])
    whole_micros = pa.array([(m, d, n // 8000 * 8000) for m, d, n in fields(a)], a.type)
    with postgresql(os.path.dirname(found[-1])) as psql:
        theirs = postgresql_products(psql, fields(whole_micros), eighths.to_pylist())
    mine = fields(ours(whole_micros, eighths, "sql"))
    return report("postgresql: INTERVAL * float8", fields(whole_micros), eighths.to_pylist(), mine, theirs)


def check_encodings():
    """pyarrow's own dictionaries and runs, sliced and with nulls, against its product of their rows."""
    flat = pa.array([None if row % 7 == 0 else row // 5 % 40 - 9 for row in range(ROWS)], pa.int64())
    other = column(pa.int16(), "b")
    encoded = [
        flat.dictionary_encode(),
        flat.dictionary_encode(null_encoding="encode"),
        pa.compute.run_end_encode(flat),
    ]
    wrong = 0
    for array in encoded:
        mine = truemul.multiply(array[33:], other[33:]).to_pylist()
        theirs = pa.compute.multiply_checked(flat[33:], other[33:]).to_pylist()
        wrong += report(f"arrow: {array.type}", flat[33:].to_pylist(), other[33:].to_pylist(), mine, theirs)
    return wrong
