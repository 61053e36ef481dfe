"""For each metric, iscc-usearch's distance from the first vector of a folder's files to each of them."""

import json
import sys
from pathlib import Path

import numpy
from iscc_usearch import ShardedIndex

folder = Path(sys.argv[1])
files = {
    "f32": numpy.fromfile(folder / "f32", dtype=numpy.float32).reshape(200, -1),
    "b1": numpy.fromfile(folder / "b1", dtype=numpy.uint8).reshape(200, -1),
}
results = {}
for dtype, metrics in {"f32": ["cos", "ip", "l2sq"], "b1": ["hamming", "tanimoto", "sorensen"]}.items():
    for metric in metrics:
        index = ShardedIndex(ndim=48, metric=metric, dtype=dtype, path=folder / metric)
        index.add(numpy.arange(200, dtype=numpy.uint64), files[dtype])
        found = index.search(files[dtype][0], 200, exact=True)
        results[metric] = dict(zip(found.keys.tolist(), found.distances.tolist()))
print(json.dumps(results))
