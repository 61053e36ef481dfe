"""Times iscc-sdk's loop over the files in a list, and prints the seconds and each file's units."""

import json
import sys
import time

import iscc_sdk
from loguru import logger

logger.remove()
paths = json.load(sys.stdin)


def units(path):
    return iscc_sdk.code_iscc(path, bits=256, add_units=True, create_thumb=False).units


# Its libraries load at their first use.
units(paths[0])
start = time.perf_counter()
results = [units(path) for path in paths]
print(json.dumps([time.perf_counter() - start, results]))
