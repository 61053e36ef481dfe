"""`set POLICY FOLDER` or `check FOLDER` with pikepdf, which recompresses nothing. `run COMMAND…` adds its seconds and peak bytes to its output."""

import os
import sys
import time

task, *args = sys.argv[1:]
if task == "run":
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawnp(args[0], args, os.environ), 0)
    print(time.perf_counter() - start, 1024 * usage.ru_maxrss)
    sys.exit(os.waitstatus_to_exitcode(status))

import pikepdf

TDM = "{http://www.w3.org/ns/tdmrep/}"
for entry in list(os.scandir(args[-1])):
    with pikepdf.open(entry.path) as pdf:
        metadata = pdf.open_metadata(set_pikepdf_as_editor=False, update_docinfo=False)
        if task == "check":
            print(metadata.get(TDM + "policy"))
            continue
        with metadata:
            metadata[TDM + "reservation"], metadata[TDM + "policy"] = "1", args[0]
        pdf.save(f"{entry.path}.part", compress_streams=False, stream_decode_level=pikepdf.StreamDecodeLevel.none)
    os.replace(f"{entry.path}.part", entry.path)
