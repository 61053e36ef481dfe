"""Prints what iscc-sdk gives for each file that is named, or its error.

Of audio, only the Meta-Code: the rest needs programs that iscc-sdk would download.
"""

import json
import sys

import iscc_sdk

FIELDS = "iscc name description creator meta metahash mode mediatype filesize datahash characters width height units features"


def code(path):
    try:
        if iscc_sdk.mediatype_and_mode(path)[1] == "audio":
            result = iscc_sdk.code_meta(path, bits=256).dict()
        else:
            result = iscc_sdk.code_iscc(path, bits=256, add_units=True, granular=True, create_thumb=False).dict()
    except Exception as error:
        return {"error": str(error)}
    for features in result.get("features", []):
        features.pop("byte_offsets", None)
    return {field: result[field] for field in FIELDS.split() if result.get(field)}


print(json.dumps([code(path) for path in sys.argv[1:]]))
