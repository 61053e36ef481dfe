"""A runner for float vectors. The path's last 1,000 vectors are the queries.

`add` builds a graph with iscc-usearch, and `single EXPANSION` and `batch EXPANSION` search it.
`single exact` and `batch exact` search faiss's flat index.
"""

import sys
import tempfile
import time

import faiss
import numpy
from iscc_usearch import ShardedIndex

NDIM, QUERIES = 384, 1000
EXACT_QUERIES = {"single": 20, "batch": 500}

vectors = flat = graph = None
with tempfile.TemporaryDirectory() as folder:
    for line in sys.stdin:
        task, path, threads = line.rstrip("\n").split("\t")
        kind, _, setting = task.partition(" ")
        if vectors is None:
            vectors, queries = numpy.split(numpy.fromfile(path, dtype=numpy.float32).reshape(-1, NDIM), [-QUERIES])
        if setting == "exact" and flat is None:
            # The vectors have length one, so this sorts as the cosine does.
            flat = faiss.IndexFlatIP(NDIM)
            flat.add(vectors)
        faiss.omp_set_num_threads(int(threads))
        start = time.perf_counter()
        if kind == "add":
            graph = ShardedIndex(ndim=NDIM, metric="cos", dtype="f32", path=folder)
            graph.add(numpy.arange(len(vectors), dtype=numpy.uint64), vectors, threads=int(threads))
            keys = []
        elif setting == "exact":
            asked = queries[: EXACT_QUERIES[kind]]
            keys = [flat.search(batch, 10)[1] for batch in ([asked] if kind == "batch" else asked[:, None])]
        else:
            graph.expansion_search = int(setting)
            keys = [graph.search(batch, 10, threads=int(threads)).keys for batch in ([queries] if kind == "batch" else queries)]
        print(time.perf_counter() - start, ",".join(map(str, numpy.ravel(keys))), sep="\t", flush=True)
