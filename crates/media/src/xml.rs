//! Walks XML within limits. Nothing outside the text is ever read.

use std::borrow::Cow;
use std::collections::HashMap;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::{NamespaceResolver, QName, ResolveResult};
use quick_xml::{NsReader, XmlVersion};

use crate::Error;
use crate::encoding::{declared, decode};

/// The bytes that a document's own entities may expand to, in all.
const MAX_EXPANSION: usize = 10 * 1024 * 1024;
const MAX_ENTITY_NESTING: usize = 16;

pub enum Node<'a> {
    Start(Element<'a>),
    /// With the local name.
    End(&'a str),
    Text(&'a str),
}

pub struct Element<'a> {
    /// Without its prefix.
    pub name: &'a str,
    tag: &'a BytesStart<'a>,
    namespaces: &'a NamespaceResolver,
}

impl Element<'_> {
    pub fn namespace(&self) -> &str {
        uri(self.namespaces.resolve_element(self.tag.name()).0)
    }

    /// By its local name.
    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        self.find(|key| key.local_name().into_inner() == name)
    }

    /// By its local name, among those with a prefix: `r:id` rather than `id`.
    pub fn get_prefixed(&self, name: &str) -> Option<Cow<'_, str>> {
        self.find(|key| key.prefix().is_some() && key.local_name().into_inner() == name)
    }

    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    /// The namespace, local name and value of each.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str, Cow<'_, str>)> {
        self.raw_attributes().map(|attribute| {
            let (namespace, name) = self.namespaces.resolve_attribute(attribute.key);
            (uri(namespace), name.into_inner(), value_of(attribute))
        })
    }

    fn find(&self, is_wanted: impl Fn(QName) -> bool) -> Option<Cow<'_, str>> {
        self.raw_attributes().find(|attribute| is_wanted(attribute.key)).map(value_of)
    }

    fn raw_attributes(&self) -> impl Iterator<Item = Attribute<'_>> {
        let mut attributes = self.tag.attributes();
        attributes.with_checks(false);
        attributes.map_while(Result::ok)
    }
}

fn uri(resolved: ResolveResult<'_>) -> &str {
    if let ResolveResult::Bound(namespace) = resolved { namespace.0 } else { "" }
}

fn value_of(attribute: Attribute<'_>) -> Cow<'_, str> {
    attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or(attribute.value)
}

/// Calls `visit` for each node of the root element, in order. An entity that the document does not
/// define itself stands for nothing.
pub fn walk(xml: &[u8], max_depth: usize, visit: &mut dyn FnMut(Node)) -> Result<(), Error> {
    let text = decode(xml, declared(xml)).text;
    let mut reader = NsReader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let mut entities = Entities::default();
    let mut depth = 0;
    loop {
        match reader.read_event().map_err(malformed)? {
            Event::Start(tag) => {
                depth += 1;
                if depth > max_depth {
                    let cause = format!("its XML is nested deeper than the limit of {max_depth}");
                    return Err(Error::TooLarge(cause));
                }
                let name = tag.local_name().into_inner();
                visit(Node::Start(Element { name, tag: &tag, namespaces: reader.resolver() }));
            }
            Event::End(tag) => {
                visit(Node::End(tag.local_name().into_inner()));
                depth -= 1;
                if depth == 0 {
                    return Ok(());
                }
            }
            Event::Text(text) if depth > 0 => visit(Node::Text(&text.xml10_content())),
            Event::CData(text) => visit(Node::Text(&text.xml10_content())),
            Event::GeneralRef(name) => entities.expand(&name, 0, visit)?,
            Event::DocType(subset) => entities.define(&subset),
            Event::Eof => return Err(Error::Damaged("its XML is cut short".into())),
            _ => {}
        }
    }
}

fn malformed(cause: quick_xml::Error) -> Error {
    let cause: String = cause.to_string().chars().take(200).collect();
    Error::Damaged(format!("its XML is malformed ({cause})"))
}

#[derive(Default)]
struct Entities {
    values: HashMap<String, String>,
    expanded_bytes: usize,
}

impl Entities {
    /// External and parameter entities have a word where the quote is, and so stay undefined.
    fn define(&mut self, doctype: &str) {
        let definitions = doctype.split("<!ENTITY").skip(1).filter_map(|declaration| {
            let (name, rest) = declaration.trim_start().split_once(char::is_whitespace)?;
            let (quote, rest) = rest.trim_start().split_at_checked(1)?;
            let (value, _) = rest.split_once(quote).filter(|_| ["\"", "'"].contains(&quote))?;
            Some((name.to_owned(), value.to_owned()))
        });
        self.values.extend(definitions);
    }

    fn expand(
        &mut self,
        name: &str,
        level: usize,
        visit: &mut dyn FnMut(Node),
    ) -> Result<(), Error> {
        if let Some(character) = BytesRef::new(name).resolve_char_ref().map_err(malformed)? {
            visit(Node::Text(character.encode_utf8(&mut [0; 4])));
        } else if let Some(text) = resolve_xml_entity(name) {
            visit(Node::Text(text));
        } else if let Some(value) = self.values.get(name).cloned() {
            self.expanded_bytes += value.len();
            if self.expanded_bytes > MAX_EXPANSION || level == MAX_ENTITY_NESTING {
                let cause = format!("its XML entities expand to over {MAX_EXPANSION} bytes");
                return Err(Error::TooLarge(cause));
            }
            let mut rest = value.as_str();
            while let Some((before, reference)) = rest.split_once('&')
                && let Some((inner, after)) = reference.split_once(';')
            {
                visit(Node::Text(before));
                self.expand(inner, level + 1, visit)?;
                rest = after;
            }
            visit(Node::Text(rest));
        }
        Ok(())
    }
}

/// Wraps a visitor of each element's start and own text, for flat lists of properties.
/// `key_of` names the elements whose text is wanted.
pub fn texts<'a>(
    mut key_of: impl FnMut(&Element) -> Option<String> + 'a,
    mut take: impl FnMut(&str, &str) + 'a,
) -> impl FnMut(Node) + 'a {
    let (mut key, mut text, mut depth) = (String::new(), String::new(), 0);
    move |node| match node {
        Node::Start(_) if depth > 0 => depth += 1,
        Node::Start(element) => {
            if let Some(found) = key_of(&element) {
                (key, depth) = (found, 1);
                text.clear();
            }
        }
        Node::Text(part) if depth > 0 => text.push_str(part),
        Node::End(_) if depth > 0 => {
            depth -= 1;
            if depth == 0 {
                take(&key, &text);
            }
        }
        _ => {}
    }
}

pub const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1/";

/// The key of a Dublin Core element, such as `dc:title`.
pub fn dublin_core_key(element: &Element) -> Option<String> {
    (element.namespace() == DUBLIN_CORE).then(|| format!("dc:{}", element.name))
}
