"""The products and their sums, with the names that examples/tpch/truemul.py had in 0.3."""

import copy
import ctypes
import gc
import pickle
import subprocess
import sys
import threading
from decimal import Decimal

import nanoarrow as na
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import truemul

A, B = pa.array([1, 2, 3, 4]), pa.array([10, 20, 30, 40])


def refusal(work):
    try:
        work()
    except truemul.Error as error:
        return error
    raise AssertionError("nothing was refused")


def total_of(add):
    total = truemul.ProductSum(A.type, B.type)
    add(total)
    return total.value()[0].as_py()


class Stream:
    """Hands out the same capsule every time."""

    def __init__(self, source):
        self.capsule = source.__arrow_c_stream__()

    def __arrow_c_stream__(self, requested_schema=None):
        return self.capsule


def check_capsules_outlive_their_product():
    capsules = truemul.multiply(A, B).__arrow_c_array__()
    gc.collect()
    assert truemul.multiply(B, B).to_pylist() == [100, 400, 900, 1600]
    assert pa.Array._import_from_c_capsule(*capsules).to_pylist() == [10, 40, 90, 160]


def check_consumed_stream():
    stream = Stream(pa.table({"a": A, "b": B}))
    pa.table(stream)
    assert "released" in str(refusal(lambda: total_of(lambda total: total.add_stream(stream, "a", "b"))))


def check_uncounted_null_rows():
    batch = na.c_array(pa.StructArray.from_arrays([A, B], ["a", "b"], mask=pa.array([False, True, False, False])))
    ctypes.c_int64.from_address(batch._addr() + 8).value = -1
    assert batch.null_count == -1
    assert total_of(lambda total: total.add_stream(na.c_array_stream(batch), "a", "b")) == 10 + 90 + 160


def check_other_columns_are_left_alone():
    wide = pl.Series([1, 2, 3, 4], dtype=pl.Int128)
    frame = pl.DataFrame({"a": A, "b": B, "text": ["longer than twelve bytes"] * 4, "wide": wide})
    assert total_of(lambda total: total.add_stream(frame, "a", "b")) == 10 + 40 + 90 + 160
    assert "'vu'" in str(refusal(lambda: total_of(lambda total: total.add_stream(frame, "a", "text"))))
    assert "has no column" in str(refusal(lambda: total_of(lambda total: total.add_stream(frame, "a", "c"))))
    assert truemul.multiply(wide, wide).to_pylist() == [1, 4, 9, 16]
    rows = pa.StructArray.from_arrays([A, B], ["a", "b"], mask=pa.array([False, False, True, False]))[1:]
    assert total_of(lambda total: total.add_stream(na.c_array_stream(rows), "a", "b")) == 40 + 160


def check_operands():
    chunks = pa.chunked_array([A[:1], A[1:1], A[1:]])
    assert truemul.multiply(pl.Series(A), chunks).to_pylist() == [1, 4, 9, 16]
    assert truemul.multiply(pa.scalar(3), chunks).to_pylist() == [3, 6, 9, 12]
    assert truemul.multiply(pa.scalar(3), pa.scalar(2)).to_pylist() == [6]
    assert truemul.multiply(pa.chunked_array([], A.type), pa.scalar(2)).to_pylist() == []
    where = pl.Series([True, False, None, True])
    assert total_of(lambda total: total.add(chunks, pa.scalar(2), where)) == 10
    error = refusal(lambda: truemul.multiply(chunks, pa.scalar(2**62 - 1)))
    assert error.row == 2 and str(error).endswith("overflows int64 at row 2")
    assert "unequal lengths" in str(refusal(lambda: truemul.multiply(chunks, B[1:])))
    assert isinstance(refusal(lambda: truemul.multiply("1", B)), TypeError)
    assert truemul.multiply(np.arange(4), pd.Series([2, 3, 4, 5])).to_pylist() == [0, 3, 8, 15]
    assert truemul.multiply([1, 2], 3).to_pylist() == [3, 6]
    assert truemul.multiply(Decimal("1.5"), pa.array([Decimal("0.3")])).to_pylist() == [Decimal("0.45")]
    assert total_of(lambda total: total.add(np.arange(4), 2)) == 12
    assert "cannot be read" in str(refusal(lambda: total_of(lambda total: total.add(A, 0.5))))
    encoded = pa.array([True] * 4).dictionary_encode()
    assert "flat boolean" in str(refusal(lambda: total_of(lambda total: total.add(A, B, encoded))))


def check_groups():
    totals = truemul.GroupedSum(A.type, B.type, 3)
    totals.add(A, B, pa.array([2, 0, 2, 0], pa.uint8()), pa.array([True, True, True, None]))
    assert refusal(lambda: totals.add(A, B, pa.array([0, 1, 3, 0]))).row == 2
    assert "flat array of integers" in str(refusal(lambda: totals.add(A, B, pa.array([0.0] * 4))))
    assert "group 3" in str(refusal(lambda: totals.to_bytes(3)))
    assert totals.values().to_pylist() == [40, None, 100]
    assert total_of(lambda total: total.add_bytes(totals.to_bytes(2))) == 100


def check_a_failed_chunk_adds_nothing():
    totals = truemul.GroupedSum(A.type, B.type, 2)
    chunks = pa.chunked_array([A[:2], A[2:]])
    assert refusal(lambda: totals.add(chunks, 5, np.array([0, 1, 0, 7]))).row == 3
    totals.add(chunks, pl.Series(B), pd.Series([0, 1, 0, 1]))
    assert totals.values().to_pylist() == [100, 200]


def check_copies():
    total, totals = truemul.ProductSum(A.type, B.type), truemul.GroupedSum(A.type, B.type, 2)
    total.add(A, B)
    totals.add(A, B, [0, 0, 0, 1])
    for duplicate in (copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))):
        one, many = duplicate(total), duplicate(totals)
        one.add(A, 1)
        many.add(A, 1, [1, 1, 1, 1])
        assert (one.value()[0].as_py(), one.count(), many.values().to_pylist()) == (310, 8, [140, 170])
    assert (total.value()[0].as_py(), totals.values().to_pylist()) == (300, [140, 160])
    error = pickle.loads(pickle.dumps(refusal(lambda: truemul.multiply(B, 2**62))))
    assert isinstance(error, OverflowError) and (error.kind, error.row) == ("overflow", 0)


def check_threads_share_a_sum_and_the_pool():
    rows = pa.array(np.arange(200_000))
    total = truemul.ProductSum(rows.type, rows.type, truemul.Options(result_format="d:38,0"))
    wrong = []

    def work(factor):
        for _ in range(50):
            total.add_batch(rows, rows)
            if not np.array_equal(truemul.multiply(rows, factor), np.arange(200_000) * factor):
                wrong.append(factor)

    threads = [threading.Thread(target=work, args=(factor,)) for factor in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert not wrong and total.value()[0].as_py() == 200 * sum(i * i for i in range(200_000))


def check_results_die_at_any_time():
    program = """
import pyarrow as pa, truemul
rows = pa.array(range(100_000))
at_exit = truemul.multiply_batch(rows, rows), truemul.ProductSum(rows.type, rows.type)
[truemul.multiply_batch(rows, rows), 1 / 0]
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert ended.returncode == 1 and ended.stderr.endswith("ZeroDivisionError: division by zero\n"), ended


def ends_well(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, ""), done


def check_a_reader_whose_threads_need_the_gil():
    ends_well("""
import tempfile, pyarrow as pa, pyarrow.csv, truemul
with tempfile.TemporaryFile() as file:
    file.write(b"a,b\\n" + b"1,2\\n" * 2_000_000)
    file.seek(0)
    total = truemul.ProductSum(pa.int64(), pa.int64())
    total.add_stream(pa.csv.open_csv(file, pa.csv.ReadOptions(block_size=1 << 14)), "a", "b")
assert total.value()[0].as_py() == 4_000_000
""")


def check_exit_during_a_call():
    ends_well("""
import threading, time, pyarrow as pa, truemul
a, total = pa.arange(0, 300_000), truemul.ProductSum(pa.int64(), pa.int64())
def work():
    while True:
        total.add_batch(a, a)
threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)
""")


def check_exit_while_an_operand_exports_itself():
    """The interpreter is still ending, in the last object's finaliser, when the thread wakes."""
    ends_well("""
import threading, time, pyarrow as pa, truemul
class Slow:
    def __arrow_c_array__(self):
        while True:
            time.sleep(0.01)
class Last:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)
time.last = Last()
threading.Thread(target=truemul.multiply_batch, args=(Slow(), Slow()), daemon=True).start()
time.sleep(0.1)
""")


def check_an_empty_stream_has_its_columns():
    empty = pa.schema({"a": pa.int64()}).empty_table()
    error = refusal(lambda: truemul.ProductSum(pa.int64(), pa.int64()).add_stream(empty, "a", "z"))
    assert str(error) == "the stream has no column 'z', only ['a']"
