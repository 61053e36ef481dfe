//! Notices a JPEG that is cut short. The decoder would fill it up with gray, and say nothing.

const END_OF_IMAGE: u8 = 0xd9;

/// Whether the image reaches its end marker. That of a thumbnail lies inside a segment, and is skipped.
pub fn is_complete(file: &[u8]) -> bool {
    let mut rest = file;
    while let Some(at) = memchr::memchr(0xff, rest) {
        let skip = match rest[at + 1..] {
            [END_OF_IMAGE, ..] => return true,
            // Fill, a stuffed byte in the scan, or a marker without a segment.
            [0xff | 0x00 | 0x01 | 0xd0..=0xd8, ..] => 1,
            [_, high, low, ..] => 2 + usize::from(u16::from_be_bytes([high, low])),
            _ => return false,
        };
        rest = rest.get(at + skip..).unwrap_or_default();
    }
    false
}
