"""examples/tpch/truemul.py, used as people who copy it would use it."""

import ctypes
import gc

import nanoarrow as na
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
    assert "numbers" in str(refusal(lambda: total_of(lambda total: total.add_stream(frame, "a", "text"))))
    assert "cannot be read" in str(refusal(lambda: truemul.multiply(wide, wide)))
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
    assert "list" in str(refusal(lambda: truemul.multiply([1], B)))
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


def check_pool():
    before = pa.total_allocated_bytes()
    products = truemul.multiply_batch(na.c_array(A), na.c_array(B))
    assert products.to_pylist() == [10, 40, 90, 160] and pa.total_allocated_bytes() == before + 64
    del products
    assert pa.total_allocated_bytes() == before


def check():
    for one in (
        check_groups,
        check_pool,
        check_capsules_outlive_their_product,
        check_consumed_stream,
        check_uncounted_null_rows,
        check_operands,
    ):
        one()
    print("truemul.py: works")
    return 0
