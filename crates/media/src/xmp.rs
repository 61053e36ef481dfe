//! Reads the top-level properties of an XMP packet.

use crate::xml::{self, DUBLIN_CORE, Element, Node};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const MAX_DEPTH: usize = 1000;
pub const DEFAULT_LANGUAGE: &str = "x-default";

const PREFIXES: [(&str, &str); 6] = [
    ("dc", DUBLIN_CORE),
    ("iscc", "http://purl.org/iscc/schema"),
    ("iptcExt", "http://iptc.org/std/Iptc4xmpExt/2008-02-29"),
    ("photoshop", "http://ns.adobe.com/photoshop/1.0"),
    ("xmp", "http://ns.adobe.com/xap/1.0"),
    ("xmpDM", "http://ns.adobe.com/xmp/1.0/DynamicMedia"),
];

pub struct Property {
    /// Such as `dc:title`, whatever prefix the packet uses.
    pub key: String,
    /// One for a simple value. The default language comes first.
    pub items: Vec<Item>,
}

#[derive(Default)]
pub struct Item {
    pub language: Option<String>,
    pub text: String,
}

fn key_of(namespace: &str, name: &str) -> Option<String> {
    let is_same = |known: &str| known.trim_end_matches('/') == namespace.trim_end_matches('/');
    PREFIXES.iter().find(|(_, known)| is_same(known)).map(|(prefix, _)| format!("{prefix}:{name}"))
}

/// A packet that is malformed has none.
pub fn properties(packet: &[u8]) -> Vec<Property> {
    let mut reader = Reader::default();
    if xml::walk(packet, MAX_DEPTH, &mut |node| reader.visit(node)).is_err() {
        return Vec::new();
    }
    for Property { items, .. } in &mut reader.found {
        items.retain(|item| !item.text.trim().is_empty());
        items.sort_by_key(|item| item.language.as_deref() != Some(DEFAULT_LANGUAGE));
    }
    reader.found
}

#[derive(Default)]
struct Reader {
    found: Vec<Property>,
    /// 1 in `rdf:RDF`, 2 in a description, 3 in a property, 4 in its list, 5 in an item.
    level: usize,
    is_wanted: bool,
}

impl Reader {
    fn visit(&mut self, node: Node) {
        match node {
            Node::Start(element) if self.level > 0 || element.name == "RDF" => {
                self.level += 1;
                self.start(&element);
            }
            Node::End(_) => self.level = self.level.saturating_sub(1),
            Node::Text(text) if self.is_wanted && matches!(self.level, 3 | 5) => {
                let item = self.found.last_mut().and_then(|property| property.items.last_mut());
                item.into_iter().for_each(|item| item.text.push_str(text));
            }
            _ => {}
        }
    }

    fn start(&mut self, element: &Element) {
        match self.level {
            2 => self.found.extend(element.attributes().filter_map(|(namespace, name, value)| {
                let items = vec![Item { language: None, text: value.into() }];
                Some(Property { key: key_of(namespace, name)?, items })
            })),
            3 => {
                let key = key_of(element.namespace(), element.name);
                self.is_wanted = key.is_some();
                self.found.extend(key.map(|key| Property { key, items: vec![Item::default()] }));
            }
            5 if self.is_wanted && element.namespace() == RDF => {
                if let Some(Property { items, .. }) = self.found.last_mut() {
                    let language = element.get("lang").map(Into::into);
                    items.push(Item { language, text: String::new() });
                }
            }
            _ => {}
        }
    }
}
