"""A runner for iscc-search's own store. `add` fills a new one from a file of batches, and `search` runs a file of queries."""

import json
import sys
import time

from iscc_search.indexes.usearch import UsearchIndexManager
from iscc_search.schema import IsccEntry, IsccIndex, IsccQuery
from loguru import logger

logger.remove()
store = None
for line in sys.stdin:
    task, path, _ = line.rstrip("\n").split("\t")
    with open(path, encoding="utf-8") as file:
        work = json.load(file)
    if task == "add":
        store = UsearchIndexManager(f"{path}.store")
        store.create_index(IsccIndex(name="bench"))
        batches = [[IsccEntry(iscc_id=entry.pop("isccId"), **entry) for entry in batch] for batch in work]
        start = time.perf_counter()
        result = sum(len(store.add_assets("bench", batch)) for batch in batches)
        seconds = time.perf_counter() - start
    else:
        queries = [IsccQuery(**query) for query in work]
        start = time.perf_counter()
        answers = [store.search_assets("bench", query, 100) for query in queries]
        seconds = time.perf_counter() - start
        result = [sorted(f"{match.iscc_id} {round(match.score * 1e6)}" for match in answer.global_matches) for answer in answers]
    print(seconds, json.dumps(result), sep="\t", flush=True)
store.close()
