"""For each edit, the share of copies whose original PDQ finds first, and its matches with others."""

import json
import pathlib
import sys

import numpy
import pdqhash
from PIL import Image

# Twice the distance that Meta recommends, which favours the peer.
LIMIT = 64


def pixels(path):
    return numpy.asarray(Image.open(path).convert("RGB"))


originals = numpy.array([pdqhash.compute(pixels(path))[0] for path in sorted(pathlib.Path(sys.argv[1]).glob("*.jpg"))])
results = {}
for folder in pathlib.Path(sys.argv[2]).iterdir():
    found = unrelated = 0
    for number, path in enumerate(sorted(folder.iterdir())):
        turns = numpy.array(pdqhash.compute_dihedral(pixels(path))[0])
        distances = (turns[:, None] != originals[None]).sum(axis=2).min(axis=0)
        found += int(distances.argmin() == number and distances[number] <= LIMIT)
        unrelated += int((numpy.delete(distances, number) <= LIMIT).sum())
    results[folder.name] = {"share": found / len(originals), "unrelated": unrelated}
print(json.dumps(results))
