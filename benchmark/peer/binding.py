"""A runner for iscc-lib's Python binding: many calls on one small buffer."""

import pathlib
import sys
import time

import iscc_lib

CALLS = 100_000
GENERATORS = {"smallData": iscc_lib.gen_data_code_v0, "smallInstance": iscc_lib.gen_instance_code_v0}

for line in sys.stdin:
    task, path, _ = line.split("\t")
    generate, data = GENERATORS[task], pathlib.Path(path).read_bytes()
    start = time.perf_counter()
    for _ in range(CALLS):
        result = generate(data)
    print((time.perf_counter() - start) / CALLS, result["iscc"], sep="\t", flush=True)
