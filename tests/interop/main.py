"""main.py [NAME...]: holds each rule set to its engine. Start it with tests/interop/run."""

import sys

import engines
import intervals_check
import numbers_check
import pyarrow as pa
import sums_check


def check_numbers(engine):
    return numbers_check.check(engine) + sums_check.check(engine)


def check_spark():
    session = engines.start_spark()
    try:
        wrong = sum(check_numbers(engines.Spark(session, keep_scale)) for keep_scale in (True, False))
        kinds = (pa.int32(), pa.int64(), pa.float32(), pa.float64(), pa.decimal128(9, 4))
        return wrong + intervals_check.check_durations(engines.Spark(session, keep_scale=False), kinds)
    finally:
        session.stop()


CHECKS = {
    "arrow": lambda: (
        check_numbers(engines.Arrow())
        + intervals_check.check_durations(engines.Arrow(), (pa.int8(), pa.int64(), pa.uint64()))
        + intervals_check.check_encodings()
    ),
    "duckdb": lambda: check_numbers(engines.DuckDB()) + intervals_check.check_duckdb(engines.DuckDB()),
    "polars": lambda: (
        check_numbers(engines.Polars())
        + intervals_check.check_durations(engines.Polars(), (pa.int32(), pa.float32(), pa.float64()))
    ),
    "datafusion": lambda: check_numbers(engines.DataFusion()),
    "spark": check_spark,
    "postgresql": intervals_check.check_postgresql,
}

if __name__ == "__main__":
    names = sys.argv[1:] or list(CHECKS)
    if unknown := set(names) - CHECKS.keys():
        sys.exit(f"no such engine: {', '.join(sorted(unknown))}; choose from {', '.join(CHECKS)}")
    faults = [CHECKS[name]() for name in names]
    failed, skipped = sum(map(bool, faults)), faults.count(None)
    print(f"{len(names) - failed - skipped} passed, {failed} failed, {skipped} skipped")
    sys.exit(1 if failed else 77 if skipped else 0)
