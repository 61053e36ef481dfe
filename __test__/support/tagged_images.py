"""Writes images with each kind of embedded metadata into a folder, and prints their names."""

import json
import os
import sys

import exiv2
import iscc_sdk
from PIL import Image, PngImagePlugin

os.chdir(sys.argv[1])
PICTURE = Image.radial_gradient("L").resize((60, 40)).convert("RGB")
TAGS = {
    "title": {"Xmp.dc.title": "Größe & <b>Gewicht</b>", "Xmp.dc.description": "Two\nlines", "Exif.Image.Artist": "Low"},
    "nickname": {"Xmp.xmp.Nickname": "Nick", "Xmp.photoshop.Headline": "Lower", "Xmp.dc.creator": "Maker"},
    "headline": {"Iptc.Application2.Headline": "Schlagzeile ü", "Iptc.Application2.ObjectName": "Lower", "Iptc.Application2.Byline": "By"},
    "object": {"Iptc.Application2.ObjectName": "Object", "Exif.Image.Artist": "Artist"},
    "windows": {"Exif.Image.XPTitle": " ".join(map(str, "Titel ж\0".encode("utf-16-le")))},
}
PACKET = """<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:photoshop="http://ns.adobe.com/photoshop/1.0/" {}>{}</rdf:Description></rdf:RDF></x:xmpmeta>"""


def alternatives(name, *languages):
    items = "".join(f'<rdf:li xml:lang="{language}">In {language}</rdf:li>' for language in languages)
    return f"<dc:{name}><rdf:Alt>{items}</rdf:Alt></dc:{name}>"


PACKETS = {
    "attribute": PACKET.format('photoshop:Headline="Short &amp; form"', ""),
    "languages": PACKET.format("", alternatives("title", "de", "x-default", "en-GB", "fr") + alternatives("description", "nl")),
    "creators": PACKET.format("", "<dc:creator><rdf:Seq><rdf:li>One</rdf:li><rdf:li>Two</rdf:li></rdf:Seq></dc:creator>"),
    "padded": PACKET.format("", alternatives("title", "x-default")) + " " * 30_000,
}

for suffix in ("jpg", "png", "tif", "webp"):
    for name, tags in TAGS.items():
        PICTURE.save(f"{name}.{suffix}", lossless=True)
        file = exiv2.ImageFactory.open(f"{name}.{suffix}")
        file.readMetadata()
        for key, value in tags.items():
            {"X": file.xmpData, "I": file.iptcData, "E": file.exifData}[key[0]]()[key] = value
        file.writeMetadata()
    PICTURE.save(f"own_fields.{suffix}", lossless=True)
    own = iscc_sdk.IsccMeta(name="Own", description="Its own", meta="data:application/json;base64,eyJhIjoxfQ==")
    if suffix != "webp":
        os.replace(iscc_sdk.image_meta_embed(f"own_fields.{suffix}", own), f"own_fields.{suffix}")
for name, packet in PACKETS.items():
    PICTURE.save(f"{name}.jpg", xmp=packet.encode())
    chunks = PngImagePlugin.PngInfo()
    chunks.add_itxt("XML:com.adobe.xmp", packet, zip=True)
    PICTURE.save(f"{name}.png", pnginfo=chunks)
print(json.dumps(sorted(os.listdir())))
