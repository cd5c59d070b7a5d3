"""Makes a DuckDB extension of the shared library that Cargo builds, and connects with it loaded.

usage: extension.py LIBRARY. The environment variable TRUEMUL_EXTENSION names the extension's file.
"""

import os
import re
import sys
import tomllib
from pathlib import Path

import duckdb


def connect(**settings: str | int) -> duckdb.DuckDBPyConnection:
    database = duckdb.connect(config={"allow_unsigned_extensions": True, **settings})
    database.load_extension(os.environ["TRUEMUL_EXTENSION"])
    database.execute("SET enable_progress_bar = false")
    return database


def version_of_crate() -> str:
    """The DuckDB whose interface the crate has, and so the only one that may load the extension: 1.20001.0 is v2.0.1."""
    manifest = tomllib.loads(Path(__file__).with_name("Cargo.toml").read_text())
    packed = int(manifest["dependencies"]["libduckdb-sys"]["version"].split(".")[1])
    return f"v{packed // 10000}.{packed // 100 % 100}.{packed % 100}"


def version_of_truemul() -> str:
    header = (Path(__file__).resolve().parents[2] / "include/truemul/version.hpp").read_text()
    return "v" + ".".join(re.findall(r"#define TRUEMUL_VERSION_\w+ (\d+)", header))


def footer() -> bytes:
    """Eight fields of 32 bytes, last first, and 256 bytes where a signature would be."""
    ((platform,),) = duckdb.execute("PRAGMA platform").fetchall()
    fields = ["4", platform, version_of_crate(), version_of_truemul(), "C_STRUCT_UNSTABLE", "", "", ""]
    return b"".join(field.encode().ljust(32, b"\0") for field in reversed(fields)) + bytes(256)


if __name__ == "__main__":
    # A running DuckDB may have the old file mapped.
    extension = Path(os.environ["TRUEMUL_EXTENSION"])
    extension.unlink(missing_ok=True)
    extension.write_bytes(Path(sys.argv[1]).read_bytes() + footer())
