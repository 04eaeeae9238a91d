//! PETSCII, as the lower-case character set shows it: unshifted letters are lower case.

/// The code of the Return key.
pub const RETURN: u8 = 13;

/// Added to an unshifted letter's code by the Shift key.
const SHIFT: u8 = 0x80;

/// The code of a character, if a Commodore keyboard has a key for it.
///
/// `\`, `^` and `_` are the keys that share their codes: the pound sign and the two arrows.
pub fn from_char(character: char) -> Option<u8> {
    match u8::try_from(character).ok()? {
        b'\n' | b'\r' => Some(RETURN),
        letter @ b'a'..=b'z' => Some(letter.to_ascii_uppercase()),
        letter @ b'A'..=b'Z' => Some(letter | SHIFT),
        sign @ b' '..=b'_' => Some(sign),
        _ => None,
    }
}

/// The ASCII character that a code prints, if it prints one.
pub fn to_char(code: u8) -> Option<char> {
    let ascii = match code {
        b' '..=b'_' => code.to_ascii_lowercase(),
        b'a'..=b'z' => code.to_ascii_uppercase(),
        0xc1..=0xda => code & !SHIFT,
        _ => return None,
    };
    Some(char::from(ascii))
}
