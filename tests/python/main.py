"""Runs every check of the installed package. Start it with tests/python/run."""

import formulas
import products

for module in (products, formulas):
    for name, check in vars(module).items():
        if name.startswith("check_"):
            check()
            print(f"{module.__name__}.{name}: passed", flush=True)
