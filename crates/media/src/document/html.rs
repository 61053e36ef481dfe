//! HTML: the text of the body, and the properties in the head.
//!
//! No tree is built. Only white space depends on one, and a stack of open blocks gives that.

use html5gum::State;

use super::Output;
use super::html_tokens::{Tag, Token, tokenize};
use super::text::ends_line;
use crate::encoding::{declared, decode};

/// What may stand before the body without beginning it.
const HEAD_ELEMENTS: [&str; 11] = [
    "base", "head", "html", "link", "meta", "noframes", "noscript", "script", "style", "template",
    "title",
];
/// Blocks nested deeper than this end no line.
const MAX_OPEN_BLOCKS: usize = 128;

fn content_state(tag: &Tag) -> Option<State> {
    match tag.name.as_str() {
        _ if tag.is_self_closing => None,
        "script" => Some(State::ScriptData),
        "iframe" | "noembed" | "noframes" | "style" | "xmp" => Some(State::RawText),
        "textarea" | "title" => Some(State::RcData),
        "plaintext" => Some(State::PlainText),
        _ => None,
    }
}

/// The name and the content of each `<meta>` before the body, where visitors cannot put one.
pub fn named_metas(page: &[u8]) -> Vec<(String, String)> {
    let mut metas = Vec::new();
    tokenize(&decode(page, declared(page)).text, &mut |token| {
        let Token::Start(tag) = token else { return None };
        if let ("meta", Some(name), Some(content)) =
            (&*tag.name, tag.get("name"), tag.get("content"))
        {
            metas.push((name.into(), content.into()));
        }
        if tag.name == "body" { Some(State::PlainText) } else { content_state(tag) }
    });
    metas
}

pub fn extract(html: &str, output: &mut Output) {
    read(html, output, true);
}

fn read(html: &str, output: &mut Output, follows_frames: bool) {
    let mut page = Page {
        output,
        follows_frames,
        blocks: Vec::new(),
        in_body: false,
        hidden: None,
        title: None,
    };
    tokenize(html, &mut |token| page.visit(token));
    page.close_from(0);
    if let Some(title) = page.title.filter(|title| !title.trim().is_empty()) {
        page.output.properties.set("dc:title", &title);
    }
}

struct Page<'a> {
    output: &'a mut Output,
    follows_frames: bool,
    blocks: Vec<String>,
    in_body: bool,
    /// The open element whose content is not text.
    hidden: Option<String>,
    title: Option<String>,
}

impl Page<'_> {
    fn visit(&mut self, token: Token) -> Option<State> {
        match (token, self.hidden.as_deref()) {
            (Token::Start(tag), hidden) => {
                if hidden.is_none() {
                    self.start(tag);
                }
                return content_state(tag);
            }
            (Token::End(name), Some(hidden)) if name == hidden || name == "head" => {
                self.hidden = None
            }
            (Token::End(name), None) => self.end(name),
            (Token::Text(text), Some("title")) => self.title.get_or_insert_default().push_str(text),
            (Token::Text(text), None) => {
                self.in_body = self.in_body || !text.trim_ascii().is_empty();
                if self.in_body {
                    self.output.text.push(text);
                }
            }
            _ => {}
        }
        None
    }

    fn start(&mut self, tag: &Tag) {
        let name = tag.name.as_str();
        self.in_body = self.in_body || !HEAD_ELEMENTS.contains(&name) && !name.starts_with("frame");
        let is_hidden = match name {
            "script" | "style" => true,
            "title" => !self.in_body && self.title.is_none(),
            "noframes" | "noscript" | "template" => !self.in_body,
            _ => false,
        };
        if is_hidden {
            self.hidden = (!tag.is_self_closing).then(|| name.into());
        } else if name == "meta" {
            self.add_property(tag);
        } else if let Some(page) = tag.get("srcdoc").filter(|_| self.follows_frames) {
            let mut inner =
                Output { text: std::mem::take(&mut self.output.text), ..Output::default() };
            read(page, &mut inner, false);
            self.output.text = inner.text;
        } else if name == "br" || name == "hr" {
            self.output.text.push("\n");
        } else {
            self.open(name);
        }
    }

    fn add_property(&mut self, tag: &Tag) {
        let (Some(name), Some(value)) =
            (tag.get("name").or(tag.get("property")), tag.get("content"))
        else {
            return;
        };
        let key = match name.to_ascii_lowercase().as_str() {
            "title" => "dc:title",
            "description" => "dc:description",
            "author" => "dc:creator",
            _ if name.starts_with("dc:") || name.starts_with("iscc_") => name,
            _ => return,
        };
        self.output.properties.add(key, value);
    }

    fn open(&mut self, name: &str) {
        // The blocks that this one ends, unless one of the others lies between.
        let (siblings, parents): (&[&str], &[&str]) = match name {
            "li" => (&["li"], &["ol", "table", "ul"]),
            "dd" | "dt" => (&["dd", "dt"], &["dl", "table"]),
            "td" | "th" => (&["td", "th"], &["table"]),
            "tr" => (&["tr"], &["table"]),
            "option" => (&["option"], &["select"]),
            "noscript" | "select" => (&[], &[]),
            _ if ends_line(name) => (&["p"], &["table"]),
            _ => return,
        };
        self.close(siblings, parents);
        self.output.text.start_element(name);
        if self.blocks.len() < MAX_OPEN_BLOCKS {
            self.blocks.push(name.into());
        }
    }

    fn end(&mut self, name: &str) {
        let is_block = ends_line(name) || name == "td" || name == "th";
        let parents: &[&str] = if name == "table" { &[] } else { &["table"] };
        // A stray end of a paragraph makes an empty one.
        if is_block && !self.close(&[name], parents) && name == "p" {
            self.output.text.push("\n");
        }
    }

    fn close(&mut self, names: &[&str], parents: &[&str]) -> bool {
        let is_in = |list: &[&str], block: &String| list.contains(&block.as_str());
        let nearest =
            self.blocks.iter().rposition(|block| is_in(names, block) || is_in(parents, block));
        let found = nearest.filter(|&index| is_in(names, &self.blocks[index]));
        found.inspect(|&index| self.close_from(index)).is_some()
    }

    fn close_from(&mut self, index: usize) {
        self.blocks.drain(index..).rev().for_each(|name| self.output.text.end_element(&name));
    }
}
