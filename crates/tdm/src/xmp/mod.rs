//! The TDM properties of an XMP packet.

mod schema;

use std::collections::HashSet;

use iscc_kit_xml::xmp::{self, Property, RDF};
use iscc_kit_xml::{Node, Tree};

use crate::declaration::{Found, NAMESPACES, is_meant_as_ours};
use crate::repair::repaired;
use crate::splice::{Edits, MAX_DEPTH, Xml, escaped};
use crate::{Change, Declaration, Error};

const NAME: &str = "XMP metadata";
const PDFA_ID: &str = "http://www.aiim.org/pdfa/ns/id/";
pub const EMPTY_PACKET: &str = concat!(
    "<?xpacket begin=\"\u{feff}\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n",
    "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\n",
    " <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n </rdf:RDF>\n",
    "</x:xmpmeta>\n<?xpacket end=\"w\"?>"
);

/// An empty `packet` stands for none.
pub fn read(packet: &[u8]) -> Result<Declaration, Error> {
    Ok(found_in(&descriptions_in(&decode(packet)?.parse()?)).declaration)
}

/// `None` if it needs no repair.
pub fn repair(packet: &[u8]) -> Result<Option<Vec<u8>>, Error> {
    let starts = ["<?xpacket", "<!DOCTYPE", "<x:xmpmeta", "<x:xapmeta", "<rdf:RDF"];
    repaired(packet, NAME, &starts, |packet| {
        add_descriptions(&decode(packet)?.parse()?, "", &[], &mut Edits::default())
    })
}

/// `None` if it is as it should be.
pub fn patch(packet: &[u8], change: &Change) -> Result<Option<Vec<u8>>, Error> {
    let xml = decode(packet)?;
    match xml.parse() {
        Ok(tree) => patch_tree(&xml, &tree, change),
        Err(error) => {
            let Some(declared) = with_prefix_declared(&xml) else { return Err(error) };
            let xml = decode(&declared)?;
            Ok(Some(patch_tree(&xml, &xml.parse()?, change)?.unwrap_or(declared)))
        }
    }
}

/// `None` unless a reservation or a policy lacks the declaration of its prefix.
fn with_prefix_declared(xml: &Xml) -> Option<Vec<u8>> {
    let tree = Tree::lenient(&xml.text, MAX_DEPTH).ok()?;
    let is_undeclared = |property: Property| {
        let written = xml.text[property.range()].trim_start_matches('<');
        property.namespace.is_empty() && written.starts_with("tdm:")
    };
    let mut edits = None;
    for description in descriptions_in(&tree) {
        if xmp::properties(description).any(is_undeclared) {
            edits.get_or_insert_with(Edits::default).add_attribute(
                description,
                "xmlns:tdm",
                NAMESPACES[0],
            );
        }
    }
    edits.map(|edits| xml.edited(edits))
}

fn patch_tree(xml: &Xml, tree: &Tree, change: &Change) -> Result<Option<Vec<u8>>, Error> {
    let descriptions = descriptions_in(tree);
    let wanted = &change.declaration;
    let is_removal = *wanted == Declaration::default();
    let schemas = schema::Schemas::of(&descriptions);
    let needs_schema =
        !is_removal && change.pdfa_schema.unwrap_or_else(|| claims_pdfa(&descriptions));
    let adds_schema = needs_schema && !schemas.is_complete();
    let drops_schema = adds_schema || is_removal && schemas.has_ours();
    if found_in(&descriptions).is_just(wanted) && !drops_schema {
        return Ok(None);
    }

    let mut edits = Edits::default();
    let emptied =
        if drops_schema { schemas.remove_ours(&mut edits, adds_schema) } else { Vec::new() };
    let emptied = emptied.iter().map(|list| list.range().start).collect();
    for &description in &descriptions {
        remove_properties(description, &emptied, &mut edits);
    }
    // XMP demands the same subject in all its descriptions.
    let about = descriptions
        .iter()
        .copied()
        .flat_map(Node::attributes)
        .find(|attribute| attribute.name == "about" && !attribute.value.is_empty());
    let about = escaped(about.map_or("", |attribute| attribute.value));
    let mut added = Vec::new();
    if !is_removal {
        let element = |(name, value)| format!("\n   <tdm:{name}>{}</tdm:{name}>", escaped(value));
        added.push((
            format!(r#"xmlns:tdm="{}""#, NAMESPACES[0]),
            wanted.properties().map(element).collect(),
        ));
    }
    if adds_schema {
        added.extend(schemas.add_ours(&mut edits));
    }
    if !added.is_empty() {
        add_descriptions(tree, &about, &added, &mut edits)?;
    }
    Ok(Some(xml.edited(edits)))
}

fn decode(packet: &[u8]) -> Result<Xml, Error> {
    let xml = Xml::decode(packet, NAME)?;
    // Some writers leave the wrapper of a packet, and nothing in it.
    let is_wrapper = |part: &str| part.starts_with("?xpacket") && part.trim_end().ends_with("?>");
    let is_empty =
        xml.is_blank() || xml.text.starts_with('<') && xml.text.split('<').skip(1).all(is_wrapper);
    if is_empty { decode(EMPTY_PACKET.as_bytes()) } else { Ok(xml) }
}

/// Only where every reader of XMP looks: at the root, or right below it.
fn rdf_of<'a>(tree: &'a Tree) -> impl Iterator<Item = Node<'a>> {
    let is_at_top = |rdf: &Node| rdf.parent().is_none_or(|parent| parent == tree.root());
    xmp::graphs(tree).filter(move |rdf| rdf.namespace() == RDF && is_at_top(rdf))
}

/// Only those at the top speak of the document itself, and not of a picture in it.
fn descriptions_in<'a>(tree: &'a Tree) -> Vec<Node<'a>> {
    rdf_of(tree).flat_map(Node::elements).collect()
}

fn is_ours(property: &Property) -> bool {
    Found::is_property(property.name) && is_meant_as_ours(property.namespace)
}

fn found_in(descriptions: &[Node]) -> Found {
    let mut found = Found::default();
    let all = descriptions.iter().copied().flat_map(xmp::properties);
    for property in all.filter(is_ours) {
        let value = property.value();
        found.is_flawed |=
            property.namespace != NAMESPACES[0] || value.trim() != value || property.is_nested();
        if NAMESPACES.contains(&property.namespace) {
            found.add(property.name, &value);
        }
    }
    found
}

fn claims_pdfa(descriptions: &[Node]) -> bool {
    let mut all = descriptions.iter().copied().flat_map(xmp::properties);
    all.any(|property| {
        property.is(PDFA_ID, "part") && matches!(property.value().trim(), "1" | "2" | "3")
    })
}

/// Those of TDM, and those that begin at `others`. A description that had nothing else goes too.
fn remove_properties(description: Node, others: &HashSet<usize>, edits: &mut Edits) {
    let is_removed =
        |property: &Property| is_ours(property) || others.contains(&property.range().start);
    let (removed, kept): (Vec<_>, Vec<_>) = xmp::properties(description)
        .filter(|property| property.name != "about")
        .partition(is_removed);
    if !removed.is_empty() && kept.is_empty() && !description.children().any(Node::is_remark) {
        return edits.remove(description.tree(), description.range());
    }
    removed.iter().for_each(|property| edits.remove(description.tree(), property.range()));
}

/// Each is its namespace declarations and its content.
fn add_descriptions(
    tree: &Tree,
    about: &str,
    added: &[(String, String)],
    edits: &mut Edits,
) -> Result<(), Error> {
    let rdf = rdf_of(tree).next();
    let declaration = rdf.map_or(String::new(), rdf_declaration);
    let description = |(namespaces, content): &(String, String)| {
        format!(
            "\n  <rdf:Description rdf:about=\"{about}\"{declaration} {namespaces}>{content}\n  </rdf:Description>"
        )
    };
    let markup: String = added.iter().map(description).collect();
    match (rdf, tree.root()) {
        (Some(rdf), _) => edits.append(rdf, &markup),
        (None, root) if matches!(root.name(), "xmpmeta" | "xapmeta") => {
            edits.append(root, &format!("\n <rdf:RDF xmlns:rdf=\"{RDF}\">{markup}\n </rdf:RDF>"));
        }
        _ => return Err(Error::damaged("the PDF's metadata is XML, but not XMP")),
    }
    Ok(())
}

/// What a new child of `parent` needs to use the prefix `rdf`.
fn rdf_declaration(parent: Node) -> String {
    match parent.namespace_of("rdf") {
        Some(RDF) => String::new(),
        _ => format!(r#" xmlns:rdf="{RDF}""#),
    }
}
