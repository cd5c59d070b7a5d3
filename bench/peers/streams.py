"""Random Arrow columns, and the timing of work on them."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

Work = Callable[[], Any]
BATCH_ROWS = 122_880
RANDOM = np.random.default_rng(2048)


@dataclass(frozen=True)
class Column:
    kind: pa.DataType
    least_digits: int
    most_digits: int

    def draw(self, rows: int) -> pa.Array:
        """One value in ten is negative. Floats have two places."""
        signs = np.where(RANDOM.integers(0, 10, rows) == 0, -1, 1)
        if self.most_digits > 18:
            sizes = 10.0 ** RANDOM.uniform(self.least_digits - 1, self.most_digits, rows)
            words = [
                RANDOM.integers(-(2**63), 2**63, rows),
                np.floor(signs * sizes / 2**64).astype(np.int64),
            ]
        else:
            size = 10 ** RANDOM.integers(self.least_digits - 1, self.most_digits, rows)
            values = RANDOM.integers(size, 10 * size) * signs
            if not pa.types.is_decimal(self.kind):
                return pa.array(values / 100 if pa.types.is_floating(self.kind) else values).cast(self.kind)
            words = [values] + [values >> 63] * (self.kind.byte_width // 8 - 1)
        return pa.Array.from_buffers(self.kind, rows, [None, pa.py_buffer(np.stack(words, axis=1))])


def dec(precision: int, scale: int, least: int, most: int) -> Column:
    return Column(pa.decimal128(precision, scale), least, most)


def best_seconds(works: list[Work], rounds: int, runs: int) -> list[float]:
    best = [math.inf] * len(works)
    for _ in range(rounds):
        for place, work in enumerate(works):
            for _ in range(runs):
                start = time.perf_counter()
                work()
                best[place] = min(best[place], time.perf_counter() - start)
    return best
