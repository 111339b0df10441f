//! From the bytes of a file to its text.

use std::borrow::Cow;

/// Decodes UTF-8, UTF-16 or UTF-32, told apart by a byte-order mark or by where the first
/// characters have zero bytes. What is not valid becomes U+FFFD, which only comments may hold.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let wide = |read: fn([u8; 4]) -> u32| {
        let unit = |chunk: &[u8]| char::from_u32(read(chunk.try_into().ok()?));
        bytes.chunks(4).map(|chunk| unit(chunk).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let narrow = |read: fn([u8; 2]) -> u16| {
        let units = bytes.chunks(2).map(|chunk| chunk.try_into().map_or(0xfffd, read));
        char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => wide(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => wide(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] | [_, _, 1..=0xff, 0, ..] => narrow(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] | [_, _, 0, 1..=0xff, ..] => narrow(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes),
    }
}
