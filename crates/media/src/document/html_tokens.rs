//! HTML as a stream of tags and texts.

use std::convert::Infallible;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, State, Tokenizer};

pub enum Token<'a> {
    Start(&'a Tag),
    End(&'a str),
    Text(&'a str),
}

#[derive(Default)]
pub struct Tag {
    pub name: String,
    /// Only of the elements whose attributes count.
    attributes: Vec<(String, String)>,
    pub is_self_closing: bool,
}

impl Tag {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }
}

/// `visit` returns how the text after a start tag is to be read, if not as markup.
/// It is `dyn`, so that the large tokenizer is compiled once.
pub fn tokenize(html: &str, visit: &mut dyn FnMut(Token) -> Option<State>) {
    let mut tag = Tag::default();
    let emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, _: Span<()>| {
        let text = String::from_utf8_lossy;
        let keeps_attributes = || tag.name == "meta" || tag.name == "iframe";
        match event {
            CallbackEvent::OpenStartTag { name } => {
                tag.name.replace_range(.., &text(name));
                tag.attributes.clear();
            }
            CallbackEvent::AttributeName { name } if keeps_attributes() => {
                tag.attributes.push((text(name).into(), String::new()));
            }
            CallbackEvent::AttributeValue { value } => {
                tag.attributes.last_mut()?.1.push_str(&text(value));
            }
            CallbackEvent::CloseStartTag { self_closing } => {
                tag.is_self_closing = self_closing;
                return visit(Token::Start(&tag));
            }
            CallbackEvent::EndTag { name } => return visit(Token::End(&text(name))),
            CallbackEvent::String { value } => return visit(Token::Text(&text(value))),
            // That is how HTML reads a CDATA section.
            CallbackEvent::Comment { value } => {
                let data = value.strip_prefix(b"[CDATA[")?;
                return visit(Token::Text(&text(data.strip_suffix(b"]]").unwrap_or(data))));
            }
            _ => {}
        }
        None
    });
    let mut tokenizer = Tokenizer::new_with_emitter(html, emitter);
    while let Some(Ok::<_, Infallible>(state)) = tokenizer.next() {
        tokenizer.set_state(state);
    }
}
