"""Writes 200 twelve-megapixel JPEGs into a new folder."""

import pathlib
import random
import shutil
import sys

from PIL import Image

SIZE = (4000, 3000)
rng = random.Random(24138)
folder = pathlib.Path(sys.argv[1])
folder.mkdir(exist_ok=True)
paths = [folder / f"{index}.jpg" for index in range(200)]
for path in paths[:20]:
    # Shapes and finer grain, for about the 3 MB of a camera's file.
    shapes, grain = (Image.frombytes("RGB", (w, h), rng.randbytes(3 * w * h)).resize(SIZE) for w, h in ((24, 18), (2000, 1500)))
    Image.blend(shapes, grain, 0.15).save(path, quality=90)
for index, path in enumerate(paths[20:]):
    shutil.copy(paths[index % 20], path)
