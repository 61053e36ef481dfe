"""Drives a server with iscc-search's own client, and its own store with the same calls."""

import json
import sys

from iscc_search.indexes.usearch import UsearchIndexManager
from iscc_search.remote.client import RemoteIndex
from iscc_search.schema import IsccEntry, IsccIndex, IsccQuery

url, key, folder, path = sys.argv[1:]
with open(path, encoding="utf-8") as file:
    work = json.load(file)


def outcome(call, *args):
    try:
        result = call(*args)
    except (FileExistsError, FileNotFoundError, ValueError) as error:
        return type(error).__name__
    dump = lambda model: model.model_dump(mode="json", exclude={"size", "sizes"}, warnings=False)
    return [dump(item) for item in result] if isinstance(result, list) else result and dump(result)


def drive(index):
    entries = [IsccEntry(**entry) for entry in work["entries"]]
    outcomes = [
        outcome(index.create_index, IsccIndex(name="books")),
        outcome(index.create_index, IsccIndex(name="books")),
        outcome(index.add_assets, "books", entries),
        outcome(index.add_assets, "books", [IsccEntry(units=entries[0].units)]),
        outcome(index.list_indexes),
        outcome(index.get_asset, "books", entries[0].iscc_id),
        *(outcome(index.search_assets, "books", IsccQuery(**query), 50) for query in work["queries"]),
        outcome(index.delete_index, "books"),
        outcome(index.get_index, "books"),
    ]
    index.close()
    return outcomes


print(json.dumps([drive(RemoteIndex(url, "books", api_key=key)), drive(UsearchIndexManager(folder))]))
