"""Checks that includes point down the floors, which are the folders of detail/, and that each standard name has
its header included by its own file, or by one of the project's that it includes."""

import functools
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIBRARY = ROOT / "include/truemul"
# The manual of 0.3 names this header, so it stays where it was.
ALLOCATOR = LIBRARY / "engine" / "allocator.h"

# From the bottom up. A public header stands on the highest floor that it includes.
FLOORS = [
    "base",
    "core",
    "types",
    "formula",
    "scalar",
    "simd",
    "batch",
    "product",
    "aggregate",
    "interpreter",
    "engine",
]

# A pattern for the names in std, and the headers of which any one will do.
STANDARD = {
    r"(ranges::)?(all_of|any_of|clamp|count|count_if|equal|fill_n|find|max|min|min_element|next_permutation|replace|sort|transform)": "algorithm",
    "array": "array",
    r"atomic(_flag)?|memory_order_\w+": "atomic",
    "bit_cast|bit_floor|bit_width|count[lr]_(one|zero)|endian|popcount": "bit",
    "tolower": "cctype",
    "fe[a-z]+|fenv_t": "cfenv",
    "chars_format|(from|to)_chars(_result)?": "charconv",
    "errc": "charconv system_error",
    "chrono": "chrono",
    "milli|nano|ratio|ratio_divide": "chrono ratio",
    "abs": "cmath cstdlib",
    "fabs|fmod|isfinite|isinf|isnan|isnormal|ldexp|nextafter|pow|signbit|sqrt": "cmath",
    "(partial|strong|weak)_ordering|is_(eq|gt|lt)": "compare",
    "convertible_to|copyable|derived_from|floating_point|integral|same_as|semiregular": "concepts",
    "byte|nullptr_t|ptrdiff_t": "cstddef",
    "size_t": "cstddef cstdio cstdlib cstring",
    r"u?int(\d+|max|ptr)_t": "cstdint",
    "fflush|fgets|fprintf|fwrite|printf|snprintf": "cstdio",
    "abort|aligned_alloc|exit|free|getenv|malloc|strto[a-z]+": "cstdlib",
    "mem(cmp|cpy|set)|strchr": "cstring",
    "exception": "exception stdexcept",
    "exception_ptr|rethrow_exception": "exception",
    "expected": "expected",
    "format|format_error|format_parse_context|formatter|make_format_args|vformat": "format",
    "[io]fstream": "fstream",
    "function|multiplies": "functional",
    "hash": "functional memory optional string",
    "initializer_list": "initializer_list utility string vector",
    "setfill|setprecision|setw": "iomanip",
    "boolalpha|fixed|internal|ios|ios_base|left|right|showpos": "ios iostream istream ostream sstream",
    "cerr|cin|cout": "iostream",
    "istream": "istream iosfwd iostream",
    "istreambuf_iterator": "iterator",
    "s?size": "array iterator string string_view vector",
    "float_round_style|numeric_limits|round_to_nearest": "limits",
    "list": "list",
    "map": "map",
    "ranges::copy": "algorithm",
    "align|construct_at|make_shared|make_unique(_for_overwrite)?|shared_ptr|uninitialized_value_construct|unique_ptr": "memory",
    "align_val_t|bad_alloc|nothrow|nothrow_t": "new",
    "accumulate|reduce": "numeric",
    "nullopt|nullopt_t|optional": "optional",
    "ostream": "ostream iosfwd iostream",
    "minstd_rand|mt19937_64|uniform_[a-z]+_distribution": "random",
    r"ranges::(begin|data|enable_borrowed_range|end|iterator_t|range|range_\w+_t|size|\w+_range)|views": "ranges",
    "regex|regex_(constants|match|search)|smatch": "regex",
    "span|as_(writable_)?bytes|dynamic_extent": "span",
    "[io]stringstream": "sstream",
    "(domain|logic|overflow|range|runtime)_error|invalid_argument": "stdexcept",
    "erase": "string vector",
    "getline|sto[a-z]+|string|to_string": "string",
    "(u8)?string_view(_literals)?": "string_view",
    "mutex|scoped_lock": "mutex",
    "thread|this_thread": "thread",
    "apply|tuple|tuple_element_t|tuple_size_v": "tuple",
    "tuple_element|tuple_size": "tuple utility",
    r"(conditional|decay|remove_\w+)_t|(has|is)_\w+_v|is_constant_evaluated|make_(un)?signed(_t)?|type_identity(_t)?": "type_traits",
    "(bool|integral)_constant": "type_traits",
    "unordered_set": "unordered_set",
    "as_const|declval|exchange|in_place|(make_)?index_sequence|move|pair|swap": "utility",
    "vector": "vector",
}


@functools.cache
def code_of(path: Path) -> str:
    """The file without its comments and string literals."""
    return re.sub(
        r'(?m)(^#(?:include|define TRUEMUL_VECTOR_CODE) [^\n]*)|//[^\n]*|/\*[\s\S]*?\*/|"(?:\\.|[^"\\\n])*"',
        r"\1",
        path.read_text(),
    )


def includes_of(path: Path) -> Iterator[Path | str]:
    """The project's files as paths, and other headers by name."""
    for name in re.findall(r'(?m)^#(?:include|define TRUEMUL_VECTOR_CODE) [<"]([^>"]+)', code_of(path)):
        places = (folder / name for folder in (path.parent, ROOT / "include", ROOT / "tests"))
        yield next((place for place in places if place.is_file()), name)


def reached_from(path: Path) -> set[Path | str]:
    reached: set[Path | str] = set()
    waiting = [path]
    while waiting:
        new = set(includes_of(waiting.pop())) - reached
        reached |= new
        waiting += [item for item in new if isinstance(item, Path)]
    return reached


def missing_headers(path: Path) -> Iterator[str]:
    # An .inl file is a part of the files that include it.
    parts = [path, *(item for item in reached_from(path) if isinstance(item, Path) and item.suffix == ".inl")]
    reached = reached_from(path)
    names = {name for part in parts for name in re.findall(r"\bstd::((?:ranges::)?\w+)", code_of(part))}
    for name in sorted(names):
        choices = next((headers.split() for known, headers in STANDARD.items() if re.fullmatch(known, name)), None)
        if choices is None:
            yield f"std::{name} is not yet in the table in .ci/includes.py"
        elif reached.isdisjoint(choices):
            yield f"std::{name} needs <{choices[0]}>"


def folder_of(item: Path | str) -> str | None:
    is_detail = isinstance(item, Path) and item.is_relative_to(LIBRARY / "detail")
    return Path(item).relative_to(LIBRARY / "detail").parts[0] if is_detail else None


def upward_includes(path: Path) -> Iterator[str]:
    folder = folder_of(path)
    if folder is None:
        if path.parent != LIBRARY and path != ALLOCATOR:
            yield "only public headers stand outside detail/, and they stand directly in include/truemul/"
    elif folder not in FLOORS:
        yield f"{folder} is not among the floors in .ci/includes.py"
    else:
        higher = {folder_of(item) for item in reached_from(path)}.intersection(FLOORS[FLOORS.index(folder) + 1 :])
        yield from (f"it reaches {name}/, which is a higher floor" for name in sorted(map(str, higher)))


def main() -> int:
    listed = subprocess.check_output(["git", "ls-files", "*.hpp", "*.cpp", "*.inl", "*.h"], cwd=ROOT, text=True)
    faults = []
    for name in listed.split():
        path = ROOT / name
        if path.suffix in (".hpp", ".cpp"):
            faults += [f"{name}: {fault}" for fault in missing_headers(path)]
        if path.is_relative_to(LIBRARY):
            faults += [f"{name}: {fault}" for fault in upward_includes(path)]
    print("\n".join(faults) or "includes: fine")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
