"""snippets.py LANGUAGE PAGE...: runs the pages' blocks of `python` or `sql`.

A line that ends in `# => text`, or in SQL a statement that ends in `-- => text`, must print as that text.
"""

import re
import sys
from pathlib import Path


def python_claims(block, names):
    waiting = ""
    for line in block.splitlines(keepends=True):
        code, mark, claimed = line.partition("  # => ")
        if not mark:
            waiting += line
            continue
        exec(waiting, names)
        waiting = ""
        yield claimed.strip(), str(eval(code, names))
    exec(waiting, names)


def sql_claims(block, names):
    from extension import connect

    database = names.setdefault("database", connect())
    for statement, claimed in re.findall(r"([^;]+);(?: +-- => (.*))?", block):
        rows = database.execute(statement).fetchall()
        if claimed:
            yield claimed, ", ".join(str(value) for row in rows for value in row)


language, *pages = sys.argv[1:]
claims = 0
for page in pages:
    names = {}
    for block in re.findall(rf"(?ms)^```{language}\n(.*?)^```", Path(page).read_text()):
        for claimed, actual in {"python": python_claims, "sql": sql_claims}[language](block, names):
            assert claimed == actual, f"{page} claims {claimed}, but it is {actual}"
            claims += 1
assert claims != 0, "the pages claim nothing"
print(f"{claims} claims in {language} are true")
