use html5gum::State;

use super::html_tokens::{Tag, Token, tokenize};
use super::text::{Text, ends_line};

/// A property as iscc-sdk cleans it: without tags, scripts and entities, on one line.
pub fn without_markup(value: &str) -> String {
    let (mut text, mut is_hidden) = (Text::default(), false);
    tokenize(value, &mut |token| {
        match token {
            Token::Start(tag) if tag.name == "script" || tag.name == "style" => {
                is_hidden = true;
                return Some(State::RawText);
            }
            Token::Start(Tag { name, .. }) if ends_line(name) && name != "br" => text.push(" "),
            Token::End(_) => is_hidden = false,
            Token::Text(part) if !is_hidden => text.push(part),
            _ => {}
        }
        None
    });
    let is_control = |character: char| character < ' ' && !"\t\n\r".contains(character);
    let printable = text.as_str().replace('\0', "").replace(is_control, "?");
    printable.split_whitespace().collect::<Vec<_>>().join(" ")
}
