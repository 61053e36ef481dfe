//! Splits RTF into groups, control words and bytes.

pub enum Token<'a> {
    Open,
    Close,
    Word(&'a str, Option<i32>),
    Symbol(u8),
    Byte(u8),
}

pub fn next_token<'a>(rest: &mut &'a [u8]) -> Option<Token<'a>> {
    let start = rest.iter().position(|byte| !b"\r\n\0".contains(byte))?;
    let bytes = &rest[start..];
    let (token, length) = match *bytes {
        [b'{', ..] => (Token::Open, 1),
        [b'}', ..] => (Token::Close, 1),
        [b'\\', b'\'', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
            (Token::Byte(u8::from_str_radix(str::from_utf8(&bytes[2..4]).ok()?, 16).ok()?), 4)
        }
        [b'\\', byte @ (b'\\' | b'{' | b'}'), ..] => (Token::Byte(byte), 2),
        [b'\\', letter, ..] if letter.is_ascii_alphabetic() => control_word(bytes)?,
        [b'\\', symbol, ..] => (Token::Symbol(symbol), 2),
        _ => (Token::Byte(bytes[0]), 1),
    };
    *rest = bytes.get(length..)?;
    Some(token)
}

/// The word and its length, with the data that follows `\bin`.
fn control_word(bytes: &[u8]) -> Option<(Token<'_>, usize)> {
    let run = |start: usize, is_part: fn(&u8) -> bool| {
        start + bytes[start..].iter().take_while(|byte| is_part(byte)).count()
    };
    let word_end = run(1, u8::is_ascii_alphabetic);
    let end = run(word_end + usize::from(bytes.get(word_end) == Some(&b'-')), u8::is_ascii_digit);
    let word = str::from_utf8(&bytes[1..word_end]).ok()?;
    let number = str::from_utf8(&bytes[word_end..end]).ok()?.parse().ok();
    let data = number.filter(|_| word == "bin").map_or(0, |size: i32| size.max(0) as usize);
    Some((Token::Word(word, number), end + usize::from(bytes.get(end) == Some(&b' ')) + data))
}
