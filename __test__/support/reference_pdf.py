"""What pikepdf and lxml see in PDFs, or with `stamp`, a reservation that pikepdf writes."""

import hashlib
import json
import sys

import pikepdf
from lxml import etree

TDM = "{http://www.w3.org/ns/tdmrep/}"
RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"


def properties(pdf):
    packet = pdf.Root.Metadata.read_bytes() if "/Metadata" in pdf.Root else b""
    for start, encoding in [(b"\xff\xfe\0\0", "utf-32"), (b"<\0\0\0", "utf-32le"), (b"\xfe\xff", "utf-16"), (b"<\0", "utf-16le")]:
        if packet.startswith(start):
            packet = packet.decode(encoding).encode()
    for rdf in etree.fromstring(packet).iter(RDF + "RDF") if packet else []:
        for description in rdf.iterchildren(RDF + "Description"):
            yield from ([key, value] for key, value in description.attrib.items() if key.startswith("{") and not key.startswith(RDF))
            for child in description.iterchildren(etree.Element):
                items = child.findall(f"{RDF}Bag/{RDF}li") if child.tag.endswith("}schemas") else [child]
                for item in items:
                    yield [child.tag, etree.tostring(item, with_tail=False).decode() if len(item) else item.text]


def describe(path, password):
    with pikepdf.open(path, password=password) as pdf:
        pages = hashlib.sha256()
        for page in pdf.pages:
            # What a page inherits, pikepdf copies into new objects, whose numbers depend on the file's size.
            for key, value in page.obj.items():
                pages.update(key.encode() + value.unparse(resolved=True) if isinstance(value, pikepdf.Object) else str(value).encode())
            pages.update(pikepdf.unparse_content_stream(pikepdf.parse_content_stream(page)))
        found = list(properties(pdf))
        return {
            "tdm": [[key[len(TDM) :], value] for key, value in found if key.startswith(TDM)],
            "schemas": sum(key.endswith("}schemas") and "tdmrep" in value for key, value in found),
            "others": [[key, value] for key, value in found if "tdmrep" not in f"{key}{value}"],
            "pages": [len(pdf.pages), pages.hexdigest()],
            "catalog": {key: value.unparse().hex() if isinstance(value, pikepdf.Object) else str(value) for key, value in pdf.Root.items() if key != "/Metadata"},
            "info": {key: str(value) for key, value in pdf.trailer.get("/Info", {}).items()},
            "encrypted": pdf.is_encrypted,
        }


if sys.argv[1] == "stamp":
    with pikepdf.open(sys.argv[2], allow_overwriting_input=True) as pdf:
        with pdf.open_metadata() as metadata:
            metadata[TDM + "reservation"], metadata[TDM + "policy"] = "1", sys.argv[3]
        pdf.save()
    print("null")
else:
    print(json.dumps([describe(*file) for file in json.loads(sys.argv[1])]))
