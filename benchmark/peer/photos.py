"""`make LIST` writes 200 twelve-megapixel JPEGs; `code LIST` times iscc-sdk's loop over them."""

import pathlib
import random
import shutil
import sys
import time

import iscc_sdk
from PIL import Image

SIZE = (4000, 3000)
command, listing = sys.argv[1], pathlib.Path(sys.argv[2])

if command == "make":
    rng = random.Random(24138)
    folder = listing.parent / "photos"
    folder.mkdir(exist_ok=True)
    paths = [folder / f"{index}.jpg" for index in range(200)]
    for path in paths[:20]:
        # Shapes and finer grain, for about the 3 MB of a camera's file.
        shapes, grain = (Image.frombytes("RGB", (w, h), rng.randbytes(3 * w * h)).resize(SIZE) for w, h in ((24, 18), (2000, 1500)))
        Image.blend(shapes, grain, 0.15).save(path, quality=90)
    for index, path in enumerate(paths[20:]):
        shutil.copy(paths[index % 20], path)
    listing.write_text("\n".join(map(str, paths)))
else:
    start = time.perf_counter()
    options = {"bits": 256, "create_thumb": False, "extract_meta": False}
    codes = [iscc_sdk.code_image(path, **options).iscc for path in listing.read_text().split("\n")]
    print(time.perf_counter() - start, *codes)
