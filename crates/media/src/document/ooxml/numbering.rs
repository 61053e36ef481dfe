//! The labels of Word's list items, such as "2.1" or "iv)".

use std::collections::HashMap;

use crate::Error;
use crate::document::archive::Archive;
use crate::xml::{Element, Node};

const LEVELS: usize = 9;
const MAX_PATTERN_CHARACTERS: usize = 256;

#[derive(Clone, Default)]
struct Level {
    start: u32,
    /// An item of a level above this one, counted from 1, restarts it. By default, any does.
    restart_after: Option<usize>,
    /// With `%1` for the number of the first level, and so on.
    pattern: String,
    format: String,
    is_legal: bool,
}

#[derive(Default)]
struct Definition {
    levels: [Option<Level>; LEVELS],
    /// The last number of each level. All lists of a definition count together.
    counts: [Option<u32>; LEVELS],
}

#[derive(Default)]
pub struct Numbering {
    definitions: HashMap<u32, Definition>,
    /// The definition of each list.
    lists: HashMap<u32, u32>,
}

impl Numbering {
    pub fn read(archive: &mut Archive, part: &str) -> Result<Self, Error> {
        let mut numbering = Self::default();
        let (mut definition, mut list, mut level) = (None, None, None);
        archive.walk(part, &mut |node| {
            let Node::Start(element) = node else { return };
            match element.name {
                "abstractNum" => definition = element.number("abstractNumId"),
                "num" => (definition, list) = (None, element.number::<u32>("numId")),
                "abstractNumId" => numbering.lists.extend(list.zip(element.number("val"))),
                "lvl" => level = element.number("ilvl").filter(|&level: &usize| level < LEVELS),
                _ => {
                    if let (Some(definition), Some(level)) = (definition, level) {
                        let levels =
                            &mut numbering.definitions.entry(definition).or_default().levels;
                        levels[level].get_or_insert_default().set(&element);
                    }
                }
            }
        })?;
        Ok(numbering)
    }

    /// Counts an item, and returns its label with a space, or nothing.
    pub fn next_label(&mut self, list: u32, depth: usize) -> String {
        let definition = self.lists.get(&list).and_then(|id| self.definitions.get_mut(id));
        definition.and_then(|definition| definition.next_label(depth)).unwrap_or_default()
    }
}

impl Level {
    fn set(&mut self, element: &Element) {
        let value = || {
            element.get("val").unwrap_or_default().chars().take(MAX_PATTERN_CHARACTERS).collect()
        };
        match element.name {
            "start" => self.start = element.number("val").unwrap_or(0),
            "lvlRestart" => self.restart_after = element.number("val"),
            "lvlText" => self.pattern = value(),
            "numFmt" => self.format = value(),
            "isLgl" => self.is_legal = true,
            _ => {}
        }
    }
}

impl Definition {
    fn next_label(&mut self, depth: usize) -> Option<String> {
        let Self { levels, counts } = self;
        let level = levels.get(depth)?.as_ref()?;
        for (index, (count, other)) in counts.iter_mut().zip(levels.iter()).enumerate() {
            let Some(other) = other else { continue };
            if index < depth {
                count.get_or_insert(other.start);
            } else if index == depth {
                *count = Some(count.map_or(other.start, |count| count.saturating_add(1)));
            } else if other.restart_after.is_none_or(|after| depth < after) {
                *count = None;
            }
        }
        if level.format == "bullet" && !level.is_legal {
            return Some("· ".into());
        }
        let mut pieces = level.pattern.split('%');
        let mut label = pieces.next()?.to_owned();
        for piece in pieces {
            match piece.as_bytes() {
                [digit @ b'1'..=b'9', ..] => {
                    let index = usize::from(digit - b'1');
                    if let Some(shown) = &levels[index] {
                        let format = if level.is_legal { "decimal" } else { &shown.format };
                        label += &spell(counts[index].unwrap_or(shown.start), format);
                    }
                    label += &piece[1..];
                }
                _ => label.extend(["%", piece]),
            }
        }
        (!label.is_empty()).then(|| label + " ")
    }
}

fn spell(number: u32, format: &str) -> String {
    match format {
        "bullet" | "none" => String::new(),
        "lowerLetter" => letters(number),
        "upperLetter" => letters(number).to_uppercase(),
        "lowerRoman" => roman(number),
        "upperRoman" => roman(number).to_uppercase(),
        "decimalZero" => format!("0{number}"),
        "ordinal" => {
            let suffix = ["th", "st", "nd", "rd"].get(number as usize % 10).unwrap_or(&"th");
            format!("{number}{suffix}")
        }
        _ => number.to_string(),
    }
}

/// a to z, then aa, ab and so on.
fn letters(number: u32) -> String {
    let Some(index) = number.checked_sub(1) else { return String::new() };
    letters(index / 26) + char::from(b'a' + (index % 26) as u8).encode_utf8(&mut [0; 4])
}

fn roman(number: u32) -> String {
    const DIGITS: [[&str; 10]; 3] = [
        ["", "c", "cc", "ccc", "cd", "d", "dc", "dcc", "dccc", "cm"],
        ["", "x", "xx", "xxx", "xl", "l", "lx", "lxx", "lxxx", "xc"],
        ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"],
    ];
    let number = number as usize;
    let places = DIGITS.iter().zip([100, 10, 1]).map(|(digits, place)| digits[number / place % 10]);
    "m".repeat((number / 1000).min(10)) + &places.collect::<String>()
}
