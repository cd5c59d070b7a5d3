"""Checks that the reference has an entry for every public name, and that the manual's links lead somewhere."""

import ast
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
REFERENCE = ROOT / "docs/reference"

# How Universal Ctags is to read the macros that stand in declarations.
MACROS = [
    "TRUEMUL_PUBLIC=truemul",
    "TRUEMUL_DOTNET=truemul::dotnet",
    "TRUEMUL_DETAIL=detail",
    "TRUEMUL_TAGGED=",
    "TRUEMUL_ON_DEMAND=",
    "TRUEMUL_LIFETIME_BOUND=",
    "TRUEMUL_INLINE=",
]
# The entry on these namespaces lists their members in its signature.
LISTED = ("rounding::", "rules::")
# Ctags takes these for public names. They are a friend or a field of a type from `detail`, members of
# specialisations, and a constructor's variables.
MISREAD = {"conventions", "digits", "fitted", "get", "info_of", "rest", "target", "type"}


def public_names() -> Iterator[tuple[str, str]]:
    """Each name in a public namespace, with no owner, and each public method, field or enumerator with its owner."""
    command = [
        "ctags",
        "-f",
        "-",
        "--language-force=c++",
        "--kinds-c++=cefgmpstv",
        "--fields=+aZ",
        "--extras=-{anonymous}",
    ]
    headers = sorted((ROOT / "include").rglob("*.hpp"))
    for line in subprocess.check_output(
        [*command, *(f"-D{macro}" for macro in MACROS), *headers], text=True
    ).splitlines():
        name = line.partition("\t")[0]
        scope = re.search(r"\tscope:(namespace|class|struct|enum):truemul((?:::\w+)*)(?:\t|$)", line)
        if scope is None or re.search("detail|DETAIL", scope[2]) or not re.fullmatch(r"[a-z_]\w*", name):
            continue
        within = scope[2].replace("::TRUEMUL_TARGET", "").removeprefix("::")
        if scope[1] == "namespace":
            yield "", f"{within}::{name}".removeprefix("::")
        elif within and not within.startswith(LISTED) and re.search(r"\te\t|\t[fm]\t.*\taccess:public", line):
            yield within, name
    # Ctags does not read concepts. A public one stands in a public header, outside its `detail`.
    for header in (ROOT / "include/truemul").glob("*.hpp"):
        public = re.sub(r"(?msi)^namespace (\S*detail.*?) \{.*?^\}  // namespace \1$", "", header.read_text())
        yield from (("", name) for name in re.findall(r"(?m)^concept (\w+)", public))


def python_names() -> list[str]:
    package = ast.parse((ROOT / "packaging/python/src/truemul/__init__.py").read_text())
    (exports,) = (statement.value for statement in package.body if isinstance(statement, ast.Assign))
    return list(ast.literal_eval(exports))


def missing_entries() -> Iterator[str]:
    entries = [entry for page in REFERENCE.glob("*.md") for entry in re.split(r"(?m)^### ", page.read_text())[1:]]
    by_name = {name: entry for entry in entries for name in re.findall(r"`([^`]+)`", entry.partition("\n")[0])}
    for entry in entries:
        if entry.count("```") < 4 or "**Fails:**" not in entry:
            yield f"{entry.partition(chr(10))[0]} needs a signature, its failures and an example"
    names = set(public_names())
    if ("", "multiply") not in names or ("bound_sum", "add") not in names:
        yield "Universal Ctags did not find the public names"
    for owner, name in sorted(names):
        if owner:
            entry = by_name.get(owner.partition("::")[0]) or by_name.get(owner, "")
            is_there = re.search(rf"\b(try_)?{name.removeprefix('try_')}\b", entry) is not None
        elif name.startswith(LISTED):
            is_there = any(f"struct {name.partition('::')[2]};" in entry for entry in entries)
        else:
            is_there = name in by_name
        if not is_there and name not in MISREAD:
            yield f"the reference lacks {owner}{'::' if owner else ''}{name}"
    c_names = re.findall(r"\btruemul_\w+|\bTRUEMUL_\w+(?= = )", (ROOT / "include/truemul/c_api.h").read_text())
    for page, others in [(REFERENCE / "c.md", c_names), (ROOT / "docs/python.md", python_names())]:
        for name in sorted(set(others)):
            if not re.search(rf"`{name}\b| {name}\(|\b{name}\*\*", page.read_text()):
                yield f"{page.relative_to(ROOT)} lacks {name}"


def anchors_in(page: Path) -> set[str]:
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links() -> Iterator[str]:
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text())
        for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors_in(target)):
                yield f"{page.relative_to(ROOT)} links to {path}#{anchor}, which is not there"


def main() -> int:
    faults = [*missing_entries(), *broken_links()]
    print("\n".join(faults) or "manual: fine")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
