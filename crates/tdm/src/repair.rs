//! Mends the XML of a file's metadata, when that is asked for.

use iscc_kit_xml::mend;
use iscc_kit_xml::xmp::RDF;

use crate::Error;
use crate::declaration::NAMESPACES;
use crate::splice::{Xml, has_stray_bytes};

/// What writers mean by a prefix that they forget to declare.
const USUAL_NAMESPACES: [(&str, &str); 21] = [
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("dcterms", "http://purl.org/dc/terms/"),
    ("opf", "http://www.idpf.org/2007/opf"),
    ("pdf", "http://ns.adobe.com/pdf/1.3/"),
    ("pdfaExtension", "http://www.aiim.org/pdfa/ns/extension/"),
    ("pdfaProperty", "http://www.aiim.org/pdfa/ns/property#"),
    ("pdfaSchema", "http://www.aiim.org/pdfa/ns/schema#"),
    ("pdfaid", "http://www.aiim.org/pdfa/ns/id/"),
    ("pdfuaid", "http://www.aiim.org/pdfua/ns/id/"),
    ("pdfx", "http://ns.adobe.com/pdfx/1.3/"),
    ("photoshop", "http://ns.adobe.com/photoshop/1.0/"),
    ("rdf", RDF),
    ("stEvt", "http://ns.adobe.com/xap/1.0/sType/ResourceEvent#"),
    ("stRef", "http://ns.adobe.com/xap/1.0/sType/ResourceRef#"),
    ("tdm", NAMESPACES[0]),
    ("x", "adobe:ns:meta/"),
    ("xap", "http://ns.adobe.com/xap/1.0/"),
    ("xmp", "http://ns.adobe.com/xap/1.0/"),
    ("xmpMM", "http://ns.adobe.com/xap/1.0/mm/"),
    ("xmpRights", "http://ns.adobe.com/xap/1.0/rights/"),
    ("xsi", "http://www.w3.org/2001/XMLSchema-instance"),
];

/// `None` if `check` finds no fault in it. What precedes the first of `starts` is dropped.
pub fn repaired(
    bytes: &[u8],
    name: &'static str,
    starts: &[&str],
    check: impl Fn(&[u8]) -> Result<(), Error>,
) -> Result<Option<Vec<u8>>, Error> {
    match check(bytes) {
        Ok(()) if !has_stray_bytes(bytes) => return Ok(None),
        Err(error @ Error::TooLarge(_)) => return Err(error),
        _ => {}
    }
    let xml = Xml::salvage(bytes, name);
    let start = starts.iter().filter_map(|start| xml.text.find(start)).min().unwrap_or(0);
    let text = mend(&xml.text[start..], &USUAL_NAMESPACES)
        .map_err(|error| Error::Damaged(format!("the {name} {error}")))?;
    if !text.contains("</") {
        return Err(Error::Damaged(format!("the {name} has no element")));
    }
    let mended = xml.with_text(text);
    check(&mended).map_err(|error| match error {
        Error::TooLarge(cause) => Error::Damaged(cause),
        other => other,
    })?;
    Ok(Some(mended))
}
