//! What an SVG says of itself. It is drawn elsewhere.

use iscc_kit_xml::{Node, Tree};

use super::size::check_size;
use crate::encoding::{declared, decode};
use crate::metadata::{Keys, Properties};
use crate::xml::DUBLIN_CORE;
use crate::{Error, Findings, Metadata};

pub const MEDIA_TYPE: &str = "image/svg+xml";
/// iscc-sdk fits a drawing into this if it is larger, or states no size.
const MAX_SIDE: u32 = 4096;
const MAX_METADATA_DEPTH: usize = 1000;
const NAMESPACE: &str = "http://www.w3.org/2000/svg";
const ISCC: &str = "http://purl.org/iscc/schema/";
const KEYS: Keys = Keys {
    name: &["iscc:name", "title", "dc:title"],
    description: &["iscc:description", "desc", "dc:description"],
    creator: &["dc:creator"],
    meta: &["iscc:meta"],
};
const PIXELS_PER_UNIT: [(&str, f64); 7] = [
    ("px", 1.0),
    ("cm", 96.0 / 2.54),
    ("mm", 96.0 / 25.4),
    ("in", 96.0),
    ("pt", 96.0 / 72.0),
    ("pc", 16.0),
    ("", 1.0),
];

pub struct Drawing {
    /// In UTF-8, whatever it was saved in.
    pub source: String,
    /// As it states them.
    pub size: Option<(u32, u32)>,
    /// The box that it is to be fitted into.
    pub canvas: (u32, u32),
    pub findings: Findings,
}

pub fn drawing(file: &[u8], max_pixels: u64, max_depth: usize) -> Result<Drawing, Error> {
    let text = decode(file, declared(file)).text;
    let text = text.trim_start();
    let tree = Tree::lenient(text, max_depth)?;
    let (source, size, findings) =
        (for_renderer(tree.root()), size_of(tree.root()), findings_in(tree.root()));
    let canvas = size
        .filter(|(width, height)| *width.max(height) <= MAX_SIDE)
        .unwrap_or((MAX_SIDE, MAX_SIDE));
    check_size(canvas.0, canvas.1, max_pixels)?;
    Ok(Drawing { source, size, canvas, findings })
}

fn for_renderer(root: Node) -> String {
    let mut source = root.tree().source().to_owned();
    // iscc-sdk cuts a size in millimetres or the like to whole pixels, which moves what is drawn.
    let sides = root
        .attributes()
        .filter(|side| matches!(side.name, "width" | "height") && side.namespace.is_empty());
    for side in sides.take(2).collect::<Vec<_>>().into_iter().rev() {
        let is_physical = side.value.trim_end().ends_with(['m', 'n', 't', 'c']);
        if let Some(pixels) = pixels_in(side.value).filter(|_| is_physical) {
            source.replace_range(side.range, &format!("{}=\"{pixels}\"", side.name));
        }
    }
    let end_of_name = root.range().start + 1 + root.qualified_name().len();
    // Where only one side is stated, the renderer would not keep the proportions of the view box.
    let missing = match (root.attribute("width"), root.attribute("height"), size_of(root)) {
        (None, Some(other), Some((width, _))) => pixels_in(other).map(|_| ("width", width)),
        (Some(other), None, Some((_, height))) => pixels_in(other).map(|_| ("height", height)),
        _ => None,
    };
    if let Some((side, pixels)) = missing {
        source.insert_str(end_of_name, &format!(" {side}=\"{pixels}\""));
    }
    // One that was cut out of a web page has no namespace, and the renderer insists on it.
    if root.namespace().is_empty() {
        source.insert_str(end_of_name, &format!(" xmlns=\"{NAMESPACE}\""));
    }
    source
}

/// Whole ones. `None` for a length that is relative, such as `100%`.
fn pixels_in(length: &str) -> Option<f64> {
    let in_unit = |(unit, factor): &(&str, f64)| {
        Some(length.trim().strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * factor)
    };
    Some(PIXELS_PER_UNIT.iter().find_map(in_unit)?.trunc()).filter(|&pixels| pixels >= 1.0)
}

/// The renderer's colours are multiplied by their alpha. iscc-sdk gets them as a PNG, rounded like this.
pub(super) fn unmultiply([colours @ .., alpha]: &mut [u8; 4]) {
    if (1..255).contains(alpha) {
        let share = f64::from(*alpha) / 255.0;
        *colours = colours.map(|value| (f64::from(value) / share + 0.5) as u8);
    }
}

fn findings_in(root: Node) -> Findings {
    let mut findings = Findings::default();
    let mut has_text = false;
    for node in root.descendants().filter(|node| node.is_element()) {
        has_text = has_text
            || matches!(node.name(), "text" | "tspan" | "textPath")
                && !node.own_text().trim().is_empty();
        let mut links = node
            .attributes()
            .filter(|attribute| attribute.name == "href")
            .map(|link| link.value.trim_start());
        if matches!(node.name(), "image" | "use" | "feImage")
            && links.any(|link| {
                !link.is_empty() && !link.starts_with('#') && !link.starts_with("data:")
            })
        {
            findings.warn("the files that the SVG links to are not loaded, so they are missing from its picture");
        }
    }
    if size_of(root).is_none() {
        findings
            .warn("the SVG states no size and no view box, so iscc-sdk may frame it differently");
    }
    if has_text {
        findings.warn("the SVG's text is not drawn, because fonts differ between machines; to include the text in the code, convert it to paths");
    }
    findings
}

fn size_of(root: Node) -> Option<(u32, u32)> {
    let length = |name: &str| pixels_in(root.attribute(name)?);
    let view = root.attribute("viewBox").unwrap_or_default().split([' ', ',', '\t', '\n']);
    let view: Vec<f64> = view.filter_map(|number| number.parse().ok()).take(5).collect();
    let (width, height) = match (length("width"), length("height"), &view[..]) {
        (Some(width), Some(height), _) => (width, height),
        (Some(width), None, [_, _, across, down]) => (width, width * down / across),
        (None, Some(height), [_, _, across, down]) => (height * across / down, height),
        (None, None, [_, _, across, down]) => (*across, *down),
        _ => return None,
    };
    Some((width as u32, height as u32)).filter(|&(width, height)| width > 0 && height > 0)
}

pub fn metadata(file: &[u8]) -> Metadata {
    let text = decode(file, declared(file)).text;
    let Ok(tree) = Tree::lenient(text.trim_start(), MAX_METADATA_DEPTH) else {
        return Metadata::default();
    };
    let mut properties = Properties::new(&KEYS);
    let child = |name: &str| tree.root().elements().find(|child| child.name() == name);
    for name in ["title", "desc"] {
        properties.add(name, child(name).map(Node::own_text).unwrap_or_default().trim());
    }
    let is_subject =
        |node: &Node| node.is_element() && matches!(node.name(), "Description" | "Work");
    for property in child("metadata")
        .into_iter()
        .flat_map(Node::descendants)
        .filter(is_subject)
        .flat_map(Node::elements)
    {
        let prefix = match property.namespace() {
            DUBLIN_CORE => "dc",
            ISCC => "iscc",
            _ => continue,
        };
        let first_item =
            || property.elements().flat_map(Node::elements).find(|item| item.name() == "li");
        let holder = (property.name() == "creator").then(first_item).flatten().unwrap_or(property);
        properties.add(&format!("{prefix}:{}", property.name()), holder.own_text().trim());
    }
    properties.metadata()
}
