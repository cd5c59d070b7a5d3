"""`evaluate` and `sum` against exact fractions, on each library's tables."""

import math
import pickle
import random
import uuid
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import truemul
from products import refusal

RANDOM = random.Random(29)
ROWS = 700
MODES = {
    None: lambda x: math.floor(abs(x) + Fraction(1, 2)) * (1 if x > 0 else -1),
    ROUND_HALF_UP: lambda x: MODES[None](x),
    "HALF_EVEN": round,
    "floor": math.floor,
}


def draw(digits, places):
    return [
        None if RANDOM.random() < 0.05 else Decimal(f"{RANDOM.randrange(-(10**digits), 10**digits)}e-{places}")
        for _ in range(ROWS)
    ]


def in_chunks(values, kind):
    cut = RANDOM.randrange(ROWS)
    return pa.chunked_array([values[:cut], [], values[cut:]], kind)


TABLE = pa.table(
    {
        "price": in_chunks(draw(8, 2), pa.decimal128(15, 2)),
        "token amount": in_chunks(draw(24, 18), pa.decimal128(38, 18)),
        "quantity": in_chunks([RANDOM.randrange(1, 50) for _ in range(ROWS)], pa.int32()),
        "weight": in_chunks([RANDOM.uniform(1, 9) for _ in range(ROWS)], pa.float64()),
        "customer": in_chunks(
            [RANDOM.choice(["ann", "a name of over twelve bytes", None]) for _ in range(ROWS)], pa.string()
        ),
        "day": in_chunks([RANDOM.choice([date(2026, 1, 1), None]) for _ in range(ROWS)], pa.date32()),
    }
)
# Each frame, and the types of a column and of a table that come back for it.
FRAMES = [
    (TABLE, pa.ChunkedArray, pa.Table),
    (TABLE.combine_chunks().to_batches()[0], pa.Array, pa.Table),
    (pl.from_arrow(TABLE, rechunk=False), pl.Series, pl.DataFrame),
    (pl.from_arrow(TABLE).with_columns(pl.col("customer").cast(pl.Categorical)), pl.Series, pl.DataFrame),
    (TABLE.to_pandas().set_axis(range(5, ROWS + 5)), pd.Series, pd.DataFrame),
    (TABLE.to_pandas(types_mapper=pd.ArrowDtype), pd.Series, pd.DataFrame),
    ({name: pl.Series(TABLE[name]) for name in TABLE.column_names}, pl.Series, dict),
    (TABLE.to_pydict(), pa.ChunkedArray, dict),
]


def exact_rows(compute, *names):
    rows = zip(*(TABLE[name].to_pylist() for name in names), strict=True)
    return [None if None in row else compute(*map(Fraction, row)) for row in rows]


def rounded(x, places, mode=None):
    return None if x is None else Fraction(MODES[mode](x * 10**places), 10**places)


def listed(column):
    return (
        column.to_arrow()
        if isinstance(column, pl.Series)
        else pa.array(column)
        if isinstance(column, pd.Series)
        else column
    ).to_pylist()


def check_evaluate():
    fx = Fraction("1.0825")
    converted = exact_rows(lambda a, p, q: a * p / q / fx, "token amount", "price", "quantity")
    weighed = exact_rows(lambda p, w: p / w, "price", "weight")
    for frame, column_type, _ in FRAMES:
        for mode in MODES:
            answer = truemul.evaluate(
                '"token amount" * price / quantity / fx',
                frame,
                places=12,
                rounding=mode,
                constants={"fx": Decimal("1.0825")},
            )
            assert isinstance(answer, column_type) and listed(answer) == [rounded(x, 12, mode) for x in converted]
        assert listed(truemul.evaluate("price / weight", frame, type=pa.float64())) == [
            None if x is None else float(x) for x in weighed
        ]
        assert listed(truemul.evaluate("1 / 8", frame, places=2)) == [Decimal("0.13")] * ROWS
        if isinstance(frame, pd.DataFrame):
            assert answer.index.equals(frame.index)
    halves = truemul.evaluate("a / n", {"a": np.array([1, 5]), "n": 2}, type=pa.int64(), rounding="HALF_UP")
    assert isinstance(halves, np.ndarray) and halves.tolist() == [1, 3]
    assert truemul.evaluate("a + 1", {"a": np.ma.array([2**60, 1], mask=[False, True])}, type=pa.int64()).tolist() == [
        2**60 + 1,
        None,
    ]
    assert truemul.evaluate("price", TABLE[:0], places=2).to_pylist() == []


def check_sum():
    lines = exact_rows(lambda p, q, a: p * q * (1 - a), "price", "quantity", "token amount")
    text = 'price * quantity * (1 - "token amount")'
    groups = {}
    for key, line in zip(zip(TABLE["customer"].to_pylist(), TABLE["day"].to_pylist(), strict=True), lines, strict=True):
        groups[key] = groups.get(key, 0) + (line or 0)
    weighed = sum(x for x in exact_rows(lambda p, w: p * w, "price", "weight") if x is not None)
    for frame, _, table_type in FRAMES:
        total = truemul.sum(text, frame, places=2)
        assert isinstance(total, Decimal) and total == rounded(sum(groups.values()), 2)
        assert truemul.sum("price * weight", frame, type=pa.float64()) == float(weighed)
        table = truemul.sum(text, frame, places=2, rounding="floor", by=["customer", "day"])
        found = list(zip(*(listed(table[name]) for name in ("customer", "day", "sum")), strict=True))
        assert isinstance(table, table_type) and found == [(*key, rounded(x, 2, "floor")) for key, x in groups.items()]
    assert truemul.sum("price", TABLE[:0], places=2) is None
    assert len(truemul.sum("price", TABLE[:0], places=2, by="customer")) == 0

    running = truemul.FormulaSum(text, TABLE.schema, places=2)
    running.add(TABLE[:300])
    running = pickle.loads(pickle.dumps(running))
    running.add(pl.from_arrow(TABLE[300:]))
    assert running.values().to_pylist() == [total]


def check_no_copy():
    rows = np.arange(10**6)
    frames = [{"a": rows}, pl.DataFrame({"a": rows}), pd.DataFrame({"a": rows})]
    pool = pa.proxy_memory_pool(pa.default_memory_pool())
    before = pa.default_memory_pool()
    pa.set_memory_pool(pool)
    try:
        totals = [truemul.sum("a * (a + 1)", frame, places=0) for frame in frames]
    finally:
        pa.set_memory_pool(before)
    assert totals == [(10**18 - 10**6) // 3] * 3 and pool.max_memory() < 10**5


def check_errors():
    chunks = {"a": pa.chunked_array([[1, 2], [3, 2**62]]), "b": pa.array([1, 1, 0, 1])}
    error = refusal(lambda: truemul.evaluate("a / b", chunks, places=2))
    assert isinstance(error, ZeroDivisionError) and error.row == 2
    assert str(error) == "3 / 0 divides by zero in DECIMAL(38,2) at row 2"
    error = refusal(lambda: truemul.evaluate("a * 2 + b", chunks, type=pa.int64()))
    assert isinstance(error, OverflowError) and (error.kind, error.row) == ("overflow", 3)
    assert truemul.evaluate("a * 2 + b", chunks, type=pa.int64(), overflow="NULL").to_pylist() == [3, 5, 6, None]
    for kind, words, call in [
        (ValueError, "give either places", lambda: truemul.evaluate("price", TABLE)),
        (ValueError, "from 0 to 38", lambda: truemul.evaluate("price", TABLE, places=39)),
        (TypeError, "must be an int", lambda: truemul.evaluate("price", TABLE, places=1.5)),
        (ValueError, "choose from", lambda: truemul.evaluate("price", TABLE, places=1, rounding="NEAR")),
        (ValueError, "at position 7", lambda: truemul.evaluate("price +", TABLE, places=1)),
        (ValueError, "it has ['price'", lambda: truemul.evaluate("prise", TABLE, places=1)),
        (ValueError, "no integer, float or decimal", lambda: truemul.evaluate("day", TABLE, places=1)),
        (TypeError, "collect a lazy one", lambda: truemul.evaluate("price", pl.from_arrow(TABLE).lazy(), places=1)),
        (TypeError, "an int, a Decimal", lambda: truemul.evaluate("x", TABLE, places=1, constants={"x": "1"})),
        (ValueError, "NaN", lambda: truemul.evaluate("x", TABLE, places=1, constants={"x": Decimal("NaN")})),
        (ValueError, "unequal lengths", lambda: truemul.evaluate("a * b", {"a": [1], "b": [1, 2]}, places=1)),
        (ValueError, "round each row first", lambda: truemul.sum("price / 2", TABLE, places=1)),
        (TypeError, "a column's name", lambda: truemul.sum("price", TABLE, places=1, by=3)),
    ]:
        error = refusal(call)
        assert isinstance(error, kind) and words in str(error), error


def check_batches_of_objects():
    frame = pd.DataFrame({"p": [Decimal("1.25"), Decimal("12.50")], "q": [1, 2]})
    total = truemul.FormulaSum("p * q", pa.Schema.from_pandas(frame), places=2)
    for row in (0, 1):
        total.add(frame.iloc[row : row + 1])
    assert total.values().to_pylist() == [Decimal("26.25")]
    products = truemul.ProductSum(pa.decimal128(10, 2), pa.int32())
    products.add([Decimal("1.5"), None], [2, 3])
    products.add([4], pa.array([5], pa.int32()).dictionary_encode()[0], where=pa.scalar(True))
    assert "not exact in decimal128(10, 2)" in str(refusal(lambda: products.add([Decimal("0.001")], [1])))
    assert products.value().to_pylist() == [23]


def check_keys():
    months = pd.DataFrame({"k": pd.PeriodIndex(["2026-01", "2026-02", "2026-01"], freq="M"), "x": [1, 2, 4]})
    assert truemul.sum("x", months, places=0, by="k")["sum"].tolist() == [5, 2]
    assert truemul.sum("x", {"k": [0.0, -0.0], "x": [1, 2]}, places=0, by="k")["sum"].to_pylist() == [3]
    error = refusal(lambda: truemul.sum("x", {"k": list("aabb"), "x": [1, 1, 100, 100]}, type=pa.int8(), by="k"))
    assert str(error).endswith("in the group {'k': 'b'}") and error.row is None


def check_keys_of_every_kind():
    def groups(frame):
        table = truemul.sum("x", frame, places=0, by="k")
        return list(
            zip(*(getattr(table[name], "to_pylist", table[name].__iter__)() for name in ("k", "sum")), strict=True)
        )

    one = uuid.UUID(int=1)
    objects = pl.Series([uuid.UUID(int=1), uuid.UUID(int=1)], dtype=pl.Object)
    assert groups(pl.DataFrame({"x": [1, 2], "k": objects})) == [(one, 3)]
    assert groups(pa.table({"x": [1, 2], "k": pa.array([one.bytes] * 2, pa.uuid())})) == [(one, 3)]
    assert groups(pl.DataFrame({"x": [1, 2], "k": pl.Series([2**100] * 2, dtype=pl.Int128)})) == [(2**100, 3)]
    texts = pa.ExtensionArray.from_storage(pa.json_(pa.string_view()), pa.array(["1", "1"], pa.string_view()))
    assert groups(pa.table({"x": [1, 2], "k": texts})) == [("1", 3)]
    assert groups(pa.table({"x": [1, 2], "k": np.array([0.0, -0.0], np.float16)})) == [(0, 3)]
    assert "Decimal" not in str(refusal(lambda: groups({"x": [1, 2], "k": [1, "one"]})))
    month = pd.Period("2026-01", freq="M")
    assert groups({"x": pd.Series([1, 2]), "k": pd.Series([month] * 2)}) == [(month, 3)]
    assert [total for _, total in groups({"x": [1, 2], "k": [math.nan, -math.nan]})] == [3]

    named, unnamed = (pl.DataFrame({"x": [1], "k": pl.Series([k], dtype=pl.Categorical)}) for k in ("a", None))
    assert groups(named[:0]) == []
    assert groups(pl.concat([named, unnamed], rechunk=False)) == [("a", 1), (None, 1)]
    assert [total for _, total in groups(pd.DataFrame({"x": [1, 2], "k": pd.Categorical([None] * 2)}))] == [3]


def check_columns_of_mixed_numbers():
    filled = pd.DataFrame({"a": [Decimal("0.05"), 100, math.nan]})
    assert listed(truemul.evaluate("a", filled, places=2)) == [Decimal("0.05"), 100, None]
    assert truemul.evaluate("a + 1", {"a": [2**70, 1]}, places=0).to_pylist() == [2**70 + 1, 2]
    assert "infinite" in str(refusal(lambda: truemul.evaluate("a", {"a": [Decimal("Infinity"), 1]}, places=0)))
    for kind, values in [
        (pa.decimal128(15, 2), [Decimal("19.99"), 100]),
        (pa.int64(), [Decimal(3), 4]),
        (pa.uint64(), [2**63, 1]),
        (pa.float64(), [Decimal("1.5"), 2]),
    ]:
        total = truemul.ProductSum(kind, pa.int8(), truemul.Options(result_format="d:38,2"))
        total.add([*values, None], 1)
        total.add([], [], where=[])
        total.add(values, 1, where=[None, None])
        assert "not exact" in str(refusal(lambda total=total: total.add([Decimal("0.001")], 1)))
        assert total.value().to_pylist() == [sum(values)]


def check_a_single_constant_prints_as_one():
    for k in (np.float32(1.005), pa.scalar(1.005, pa.float32())):
        answer = truemul.evaluate("as_printed(k) * a", {"a": [1], "k": k}, places=2, rounding="round_half_up")
        assert answer.to_pylist() == [Decimal("1.01")]


def check_advice_is_in_pythons_terms():
    prices = pl.Series([Decimal("1.50")])
    assert "Options(result_format=" in str(refusal(lambda: truemul.multiply(prices, 3)))
    options = truemul.Options(result_format="decimal(18,2)")
    assert "d:18,2" in str(refusal(lambda: truemul.multiply(prices, 3, options)))


def check_inputs_that_would_mislead():
    crossed = {"a": pd.Series([1, 2], index=["x", "y"]), "b": pd.Series([10, 1000], index=["y", "x"])}
    assert "another index" in str(refusal(lambda: truemul.evaluate("a * b", crossed, places=0)))
    assert truemul.evaluate("a * b", {"a": [1], "b": np.ma.masked}, places=0).to_pylist() == [None]
    day = np.datetime64("2020-01-01", "ns")
    assert "must be a number" in str(refusal(lambda: truemul.evaluate("a * b", {"a": [1], "b": day}, places=0)))
