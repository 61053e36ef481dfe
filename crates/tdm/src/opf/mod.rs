//! The TDM properties of an EPUB's package document.

mod prefixes;

use std::collections::{HashMap, HashSet};

use iscc_kit_xml::{Node, Tree};

use self::prefixes::Prefixes;
use crate::declaration::{Found, NAMESPACES, is_meant_as_ours};
use crate::repair::repaired;
use crate::splice::{Edits, Xml, escaped};
use crate::{Declaration, Error};

const NAME: &str = "package document";

pub fn read(bytes: &[u8]) -> Result<Declaration, Error> {
    Ok(Package::of(&Xml::decode(bytes, NAME)?.parse()?)?.found.declaration)
}

/// `None` if it needs no repair.
pub fn repair(bytes: &[u8]) -> Result<Option<Vec<u8>>, Error> {
    repaired(bytes, NAME, &[], |bytes| read(bytes).map(drop))
}

/// `None` if it is as it should be.
pub fn patch(bytes: &[u8], wanted: &Declaration) -> Result<Option<Vec<u8>>, Error> {
    let xml = Xml::decode(bytes, NAME)?;
    let tree = xml.parse()?;
    let package = Package::of(&tree)?;
    if package.found.is_just(wanted) {
        return Ok(None);
    }
    let mut edits = Edits::default();
    let removed = package.remove(wanted, &mut edits);
    let is_removal = *wanted == Declaration::default();
    if is_removal || !package.is_epub3 {
        package.undeclare(&removed, &mut edits);
    }
    if !is_removal {
        package.add(wanted, &mut edits);
    }
    Ok(Some(xml.edited(edits)))
}

struct Package<'a> {
    root: Node<'a>,
    metadata: Node<'a>,
    is_epub3: bool,
    prefixes: Prefixes<'a>,
    /// The element that holds its metas. `None` if that is an `x-metadata` that is still to be made.
    home: Option<Node<'a>>,
    /// Each with the name of its property.
    ours: Vec<(&'a str, Node<'a>)>,
    found: Found,
}

impl<'a> Package<'a> {
    fn of(tree: &'a Tree) -> Result<Self, Error> {
        let root = tree.root();
        let metadata = child_named(root, "metadata")
            .ok_or_else(|| Error::damaged("the EPUB's package document has no metadata"))?;
        let is_epub3 = root.attribute("version").is_some_and(|version| version.trim() >= "3");
        // Beside a `dc-metadata`, EPUB 2 allows nothing but an `x-metadata`.
        let home = match is_epub3 {
            true => Some(metadata),
            false => child_named(metadata, "x-metadata")
                .or(child_named(metadata, "dc-metadata").is_none().then_some(metadata)),
        };
        let (prefixes, ours, found) = (Prefixes::of(root), Vec::new(), Found::default());
        let mut package = Self { root, metadata, is_epub3, prefixes, home, ours, found };
        // One that refines speaks of a part, and not of the publication.
        metadata
            .descendants()
            .filter(|node| node.name() == "meta" && node.attribute("refines").is_none())
            .for_each(|meta| package.note(meta));
        Ok(package)
    }

    fn note(&mut self, meta: Node<'a>) {
        let term = meta.attribute("property").or(meta.attribute("name")).unwrap_or("");
        let Some((prefix, name)) = term.trim().split_once(':') else { return };
        // EPUB 2 declares no prefixes.
        let is_fixed = !self.is_epub3 && prefix == "tdm";
        let declared = self.prefixes.namespace_of(prefix).filter(|_| !is_fixed);
        if !Found::is_property(name)
            || !declared.map_or(prefix.eq_ignore_ascii_case("tdm"), is_meant_as_ours)
        {
            return;
        }
        if declared.is_none_or(|namespace| NAMESPACES.contains(&namespace)) {
            self.found
                .add(name, &meta.attribute("content").map_or_else(|| meta.text(), String::from));
        }
        let has = |name| meta.attribute(name).is_some();
        let has_form = match self.is_epub3 {
            true => {
                declared.is_some() && !self.prefixes.is_flawed && !has("name") && !has("content")
            }
            false => {
                is_fixed
                    && self.prefixes.ours().is_none()
                    && has("content")
                    && !has("property")
                    && meta.text().trim().is_empty()
            }
        };
        self.found.is_flawed |= !has_form
            || meta.parent() != self.home
            || meta.namespace() != self.metadata.namespace()
            || meta.elements().next().is_some();
        self.ours.push((name, meta));
    }

    /// The meta whose `id` the new one for this property takes over.
    fn identified(&self, property: &str) -> Option<Node<'a>> {
        let named = self.ours.iter().filter(|(name, _)| name.eq_ignore_ascii_case(property));
        named.map(|&(_, meta)| meta).find(|meta| meta.attribute("id").is_some())
    }

    /// Removes all of ours, and what would then refine nothing. Returns those elements.
    fn remove(&self, wanted: &Declaration, edits: &mut Edits) -> HashSet<Node<'a>> {
        let mut refining = HashMap::<_, Vec<_>>::new();
        for node in self.metadata.descendants() {
            if let Some((path, id)) =
                node.attribute("refines").and_then(|url| url.trim().split_once('#'))
                && (path.is_empty() || path.ends_with(".opf"))
            {
                refining.entry(id).or_default().push(node);
            }
        }
        let id_of = |node: Node<'a>| node.attribute("id").unwrap_or("").trim();
        for meta in wanted.properties().filter_map(|(name, _)| self.identified(name)) {
            refining.remove(id_of(meta));
        }
        let mut waiting: Vec<_> = self.ours.iter().map(|&(_, meta)| meta).collect();
        let mut removed = HashSet::new();
        while let Some(node) = waiting.pop() {
            waiting.extend(refining.remove(id_of(node)).unwrap_or_default());
            removed.insert(node);
        }
        if let Some(home) = self.home.filter(|&home| home != self.metadata)
            && *wanted == Declaration::default()
            && home.elements().next().is_some()
            && home.elements().all(|meta| removed.contains(&meta))
            && !home.children().any(Node::is_remark)
        {
            removed.insert(home);
        }
        removed.iter().for_each(|node| edits.remove(node.tree(), node.range()));
        removed
    }

    fn add(&self, wanted: &Declaration, edits: &mut Edits) {
        let prefix =
            if self.is_epub3 { escaped(&self.prefixes.declare(edits)) } else { "tdm".into() };
        let parent = self.home.unwrap_or(self.metadata);
        let own = parent.qualified_name().strip_suffix(parent.name()).unwrap_or("");
        let meta = |(name, value)| {
            let id = self.identified(name).and_then(|meta| meta.attribute("id"));
            let id = id.map_or(String::new(), |id| format!(r#" id="{}""#, escaped(id)));
            let value = escaped(value);
            match self.is_epub3 {
                true => {
                    format!("\n    <{own}meta{id} property=\"{prefix}:{name}\">{value}</{own}meta>")
                }
                false => {
                    format!("\n    <{own}meta{id} name=\"{prefix}:{name}\" content=\"{value}\"/>")
                }
            }
        };
        let metas: String = wanted.properties().map(meta).collect();
        match self.home {
            Some(_) => edits.append(parent, &metas),
            None => edits
                .append(parent, &format!("\n    <{own}x-metadata>{metas}\n    </{own}x-metadata>")),
        }
    }

    /// Drops the prefix, unless something else uses it.
    fn undeclare(&self, removed: &HashSet<Node>, edits: &mut Edits) {
        let others = self.root.descendants().skip(1).filter(|node| !removed.contains(node));
        let words =
            others.flat_map(Node::attributes).flat_map(|used| used.value.split_whitespace());
        let used: HashSet<_> = words.filter_map(|word| Some(word.split_once(':')?.0)).collect();
        self.prefixes.undeclare(|prefix| self.is_epub3 && used.contains(prefix), edits);
    }
}

fn child_named<'a>(parent: Node<'a>, name: &str) -> Option<Node<'a>> {
    parent.children().find(|child| child.name() == name)
}
