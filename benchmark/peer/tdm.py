"""`set POLICY FOLDER` or `check FOLDER` with pikepdf, which recompresses nothing."""

import os
import sys

import pikepdf

task, *args = sys.argv[1:]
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
