"""Times iscc-usearch on a file of 256-bit codes and one of queries. Prints the seconds to add, the seconds to search, and the keys found."""

import json
import sys
import time

import numpy
from iscc_usearch import NphdIndex

codes, queries = (numpy.fromfile(path, dtype=numpy.uint8).reshape(-1, 32) for path in sys.argv[1:])
index = NphdIndex(max_dim=256)
start = time.perf_counter()
index.add(numpy.arange(len(codes), dtype=numpy.uint64), codes)
added = time.perf_counter()
keys = [index.search(query, 10).keys.tolist() for query in queries]
print(json.dumps([added - start, time.perf_counter() - added, keys]))
