//! The TDM properties of an EPUB's package document.

use roxmltree::{Document, Node};

use crate::declaration::{Found, NAMESPACES};
use crate::xml::{Edits, Xml, escaped, qualified_name, text_of};
use crate::{Declaration, Error};

const NAME: &str = "package document";

pub fn read(bytes: &[u8]) -> Result<Declaration, Error> {
    Ok(Package::of(&Xml::decode(bytes, NAME)?.parse()?)?.found.declaration)
}

/// `None` if it is as it should be.
pub fn patch(bytes: &[u8], wanted: &Declaration) -> Result<Option<Vec<u8>>, Error> {
    let xml = Xml::decode(bytes, NAME)?;
    let document = xml.parse()?;
    let package = Package::of(&document)?;
    if package.found.is_just(wanted) {
        return Ok(None);
    }
    let mut edits = Edits::default();
    package.ours.iter().for_each(|meta| edits.remove(&document, meta.range()));
    if *wanted == Declaration::default() {
        package.undeclare(&mut edits);
    } else {
        package.add(wanted, &mut edits);
    }
    Ok(Some(xml.edited(edits)))
}

struct Package<'a> {
    root: Node<'a, 'a>,
    metadata: Node<'a, 'a>,
    /// The prefixes of its `prefix` attribute, with their namespaces.
    prefixes: Vec<(&'a str, &'a str)>,
    ours: Vec<Node<'a, 'a>>,
    found: Found,
}

impl<'a> Package<'a> {
    fn of(document: &'a Document) -> Result<Self, Error> {
        let root = document.root_element();
        let metadata = child_named(root, "metadata")
            .ok_or_else(|| Error::damaged("its package document has no metadata"))?;
        let words: Vec<_> = root.attribute("prefix").unwrap_or("").split_whitespace().collect();
        let prefixes = words
            .windows(2)
            .filter_map(|pair| Some((pair[0].strip_suffix(':')?, pair[1])))
            .collect();
        let mut package =
            Self { root, metadata, prefixes, ours: Vec::new(), found: Found::default() };
        // One that refines speaks of a part, and not of the publication.
        for meta in metadata
            .descendants()
            .filter(|node| node.tag_name().name() == "meta" && !node.has_attribute("refines"))
        {
            let term = meta.attribute("property").or(meta.attribute("name")).unwrap_or("");
            if let Some((prefix, name)) = term.trim().split_once(':')
                && package.is_tdm(prefix)
                && Found::is_property(name)
            {
                package.found.add(
                    name,
                    &meta.attribute("content").map_or_else(|| text_of(meta), String::from),
                );
                package.ours.push(meta);
            }
        }
        Ok(package)
    }

    /// EPUB 2 declares no prefixes.
    fn is_tdm(&self, prefix: &str) -> bool {
        let declared = self.prefixes.iter().find(|(name, _)| *name == prefix);
        declared.map_or(prefix.eq_ignore_ascii_case("tdm"), |(_, uri)| NAMESPACES.contains(uri))
    }

    fn add(&self, wanted: &Declaration, edits: &mut Edits) {
        let is_epub3 = self.root.attribute("version").is_some_and(|version| version.trim() >= "3");
        let declared =
            self.prefixes.iter().find(|(_, uri)| NAMESPACES.contains(uri)).map(|pair| pair.0);
        let prefix = declared.unwrap_or(if self.is_tdm("tdm") { "tdm" } else { "tdmrep" });
        if is_epub3 && declared.is_none() {
            let declaration = format!("{prefix}: {}", NAMESPACES[1]);
            match self.root.attribute_node("prefix") {
                Some(attribute) => {
                    let at = attribute.range().end - 1;
                    edits.replace(
                        at..at,
                        format!(
                            "{}{declaration}",
                            if attribute.value().is_empty() { "" } else { " " }
                        ),
                    );
                }
                None => edits.add_attribute(self.root, "prefix", &declaration),
            }
        }
        let parent = child_named(self.metadata, "x-metadata").unwrap_or(self.metadata);
        let tag = qualified_name(parent)
            .split_once(':')
            .map_or("meta".into(), |(own, _)| format!("{own}:meta"));
        let meta = |(name, value)| match (escaped(prefix), escaped(value)) {
            (prefix, value) if is_epub3 => {
                format!("\n    <{tag} property=\"{prefix}:{name}\">{value}</{tag}>")
            }
            (prefix, value) => {
                format!("\n    <{tag} name=\"{prefix}:{name}\" content=\"{value}\"/>")
            }
        };
        edits.append(parent, &wanted.properties().map(meta).collect::<String>());
    }

    /// Drops the prefix, unless something else uses it.
    fn undeclare(&self, edits: &mut Edits) {
        let Some(attribute) = self.root.attribute_node("prefix") else { return };
        let Some((prefix, uri)) = self.prefixes.iter().find(|(_, uri)| NAMESPACES.contains(uri))
        else {
            return;
        };
        let others = self.root.descendants().skip(1).filter(|node| !self.ours.contains(node));
        if others
            .flat_map(|node| node.attributes())
            .any(|used| used.value().contains(&format!("{prefix}:")))
        {
            return;
        }
        let document = self.root.document();
        if attribute.value().split_whitespace().count() == 2 {
            return edits.remove(document, attribute.range());
        }
        let declaration = format!("{prefix}: {uri}");
        if let Some(start) = document.input_text()[attribute.range()].find(&declaration) {
            let start = attribute.range().start + start;
            edits.remove(document, start..start + declaration.len());
        }
    }
}

fn child_named<'a>(parent: Node<'a, 'a>, name: &str) -> Option<Node<'a, 'a>> {
    parent.children().find(|child| child.tag_name().name() == name)
}
