"""Prints, in hex, the Bloom file that iscc-usearch writes for each of the settings in a JSON list."""

import json
import pathlib
import sys
import tempfile

from iscc_usearch import ScalableBloomFilter


def file_of(capacity, fpr, growth):
    bloom = ScalableBloomFilter(initial_capacity=capacity, fpr=fpr, growth_factor=growth)
    numbers = range(10 * capacity)
    for key in [number**4 for number in numbers] + [f"key {number}".encode() for number in numbers]:
        bloom.add(key)
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "bloom")
        bloom.save(path)
        return path.read_bytes().hex()


print(json.dumps([file_of(*settings) for settings in json.loads(sys.argv[1])]))
