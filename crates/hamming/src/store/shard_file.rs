//! The file of an index, a shard or a `MultiIndex`: its segments as they are in memory.
//!
//! The header has the kind, the settings, the number of blocks, a line for each segment, and an XXH3
//! of its own. Then come the sections of each segment, each from a multiple of 64 bytes.
//!
//! Version 1 has no sliced rows, and its lines end before the number of those.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::{Content, Format, Origin, words_of_settings};
use crate::codes::{IN_FILE, MAX_ROWS, NEVER};
use crate::index::segment::Segment;
use crate::index::shard::Shard;
use crate::slices::SMALL_ROWS;
use crate::words::Words;
use crate::{Error, Key, Settings};

const FORMAT: Format = Format { signature: b"ISCCHAMM", version: 2 };
const SECTION_ALIGNMENT: usize = 8;
const FIXED_HEADER_WORDS: usize = 10;
const SEGMENT_LINE_WORDS: usize = 9;
/// A larger file that is mapped is checked at its first use, so that opening stays quick.
const MAX_WORDS_CHECKED_AT_ONCE: usize = 2 << 20;
/// Written and hashed while it is in the cache.
const WRITE_SIZE: usize = 512 * 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Index,
    Shard,
    MultiIndex,
}

pub struct Header {
    pub kind: Kind,
    pub settings: Settings,
    /// Of a `MultiIndex`.
    pub blocks: usize,
}

pub fn size_of(shard: &Shard) -> usize {
    let header = FIXED_HEADER_WORDS + SEGMENT_LINE_WORDS * shard.segments.len();
    let sections = shard.segments.iter().flat_map(Segment::sections);
    8 * (1 + sections
        .fold(header, |end, section| end.next_multiple_of(SECTION_ALIGNMENT) + section.len()))
}

/// Which rows are dead is not in the file. Returns the file's checksum.
pub fn write(header: &Header, shard: &Shard, output: &mut dyn Write) -> io::Result<u64> {
    let mut head = FORMAT.first_words().to_vec();
    head.push(header.kind as u64);
    head.extend(words_of_settings(&header.settings));
    head.extend([header.blocks as u64, shard.segments.len() as u64]);
    for Segment { codes, slots, seed, key_range: (least, greatest), .. } in &shard.segments {
        head.extend([codes.bytes as u64, codes.rows() as u64, slots.len() as u64, *seed]);
        head.extend(
            [least, greatest].into_iter().flat_map(|&key| [key as u64, (key >> 64) as u64]),
        );
        head.push(codes.slices.rows() as u64);
    }
    head.push(xxh3_64(bytemuck::cast_slice(&head)));

    let (mut hasher, mut position) = (Xxh3::new(), 0usize);
    let sections = shard.segments.iter().flat_map(Segment::sections).map(|section| &section[..]);
    for section in [&head[..]].into_iter().chain(sections) {
        let padding =
            &[0; SECTION_ALIGNMENT][..position.next_multiple_of(SECTION_ALIGNMENT) - position];
        for bytes in [padding, section]
            .into_iter()
            .flat_map(|words| bytemuck::cast_slice(words).chunks(WRITE_SIZE))
        {
            hasher.update(bytes);
            output.write_all(bytes)?;
        }
        position += padding.len() + section.len();
    }
    output.write_all(&hasher.digest().to_le_bytes()).map(|()| hasher.digest())
}

pub fn read(origin: Origin, maps: bool, kind: Kind) -> Result<(Header, Shard), Error> {
    let what = ["an index", "a shard", "a MultiIndex"][kind as usize];
    let mut content = Content::open(origin, maps, &FORMAT, what)?;
    let (header, mut shard) = parse(&mut content)?;
    if header.kind != kind {
        return Err(Error::Foreign(format!(
            "{} is another kind of index, not {what}",
            content.name
        )));
    }
    let checksum = Arc::new(content.checksum());
    let is_mapped = content.words.heap_bytes() == 0;
    if !is_mapped || content.words.len() <= MAX_WORDS_CHECKED_AT_ONCE {
        checksum.verify()?;
    }
    let is_copied = !is_mapped && shard.lacks_slices();
    for segment in &mut shard.segments {
        // On the heap, it would keep the whole file alive after the sections have grown out of it.
        segment.codes.checksum = is_mapped.then(|| Arc::clone(&checksum));
        if is_copied {
            segment.slice();
        }
    }
    Ok((header, shard))
}

/// Of a file that this process has just written, and so need not check.
pub fn map_written(path: &Path) -> Result<Shard, Error> {
    Ok(parse(&mut Content::open(Origin::File(path), true, &FORMAT, "a shard")?)?.1)
}

fn parse(content: &mut Content) -> Result<(Header, Shard), Error> {
    let kind = [Kind::Index, Kind::Shard, Kind::MultiIndex].get(content.size()?).copied();
    let (settings, blocks) = (content.settings()?, content.size()?);
    let count = content.size()?;
    let line_words = SEGMENT_LINE_WORDS - usize::from(content.version() == 1);
    let lines = content.take(count.saturating_mul(line_words))?;
    let expected = xxh3_64(&content.words.bytes()[..8 * content.position]);
    let is_right = content.word()? == expected;
    let kind =
        kind.filter(|&kind| is_right && (kind == Kind::MultiIndex) == (settings.key_words == 0));
    let kind = kind.ok_or_else(|| content.damaged("its header has changed"))?;

    let mut shard = Shard::default();
    for line in lines.chunks_exact(line_words) {
        let [bytes, rows, slots, seed, a, b, c, d, sliced] =
            std::array::from_fn(|place| line.get(place).copied().unwrap_or(0));
        let [bytes, rows, slots, sliced] = [bytes, rows, slots, sliced].map(|word| word as usize);
        let fits = match kind {
            Kind::MultiIndex => sliced == 0,
            _ => slots >= rows && sliced <= rows && sliced.is_multiple_of(SMALL_ROWS),
        };
        let fits = fits && (settings.metric.is_sliced() || sliced == 0);
        if !settings.allows(bytes) || rows > MAX_ROWS || !fits {
            return Err(content.damaged("its header is not valid"));
        }
        let key = |low: u64, high: u64| Key::from(high) << 64 | Key::from(low);
        let mut segment =
            Segment { seed, key_range: (key(a, b), key(c, d)), ..Segment::new(bytes, &settings) };
        let Segment { codes, occurrences, .. } = &mut segment;
        codes.slices_at = if kind == Kind::MultiIndex { NEVER } else { IN_FILE };
        codes.slices.restore(sliced, |size| section(content, size))?;
        for plane in &mut codes.unsliced {
            *plane = section(content, rows - sliced)?;
        }
        if let Some(whole) = &mut codes.whole {
            whole.words = section(content, rows * whole.row_words)?;
        }
        for plane in codes.key_planes.iter_mut().chain(occurrences) {
            *plane = section(content, rows)?;
        }
        segment.slots = section(content, slots)?;
        shard.segments.push(segment);
    }
    content.check_end().map(|()| (Header { kind, settings, blocks }, shard))
}

fn section(content: &mut Content, size: usize) -> Result<Words, Error> {
    content.position = content.position.next_multiple_of(SECTION_ALIGNMENT);
    content.take(size)
}
