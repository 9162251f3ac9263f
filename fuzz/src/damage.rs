//! One change to an input.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: &str = "0 1 -1 2 7 63 64 255 256 9999 65535 2147483647 4294967295 18446744073709551615 0.00001 1e38 \
    1e-28 79228162514264337593543950335 00010101 99991231";
const CHARACTERS: &str =
    "\0\u{4}\u{1B}\n\r \"\\$%,.-:;=[]/@éßİ×٣\u{301}\u{200D}\u{202E}\u{FE0F}\u{FEFF}\u{10FFFF}ﷺ😀休";

/// One of the longest stretches whose bytes all pass `test`.
fn stretch(bytes: &[u8], test: fn(&u8) -> bool, random: &mut Rng) -> Range<usize> {
    let starts =
        (0..bytes.len()).filter(|&at| test(&bytes[at]) && (at == 0 || !test(&bytes[at - 1])));
    let start = random.choice(starts.collect::<Vec<_>>()).unwrap_or(0);
    start..start + bytes[start..].iter().take_while(|byte| test(byte)).count()
}

/// Whole numbers, words and lines are changed too, since text with a random byte in it seldom gets past its syntax.
pub fn damage(bytes: &mut Vec<u8>, donor: &[u8], random: &mut Rng) {
    let at = random.usize(..=bytes.len());
    let span = |length: usize| at..bytes.len().min(at + length);
    let (place, new): (Range<usize>, Vec<u8>) = match random.u8(..10) {
        0 => (span(1), vec![random.u8(..)]),
        1 => (
            span(random.usize(1..3)),
            vec![random.choice([0, 1, 0x7F, 0xFF]).unwrap(); random.usize(1..3)],
        ),
        2 => (span(random.choice([1, 8, 1 << 20]).unwrap()), Vec::new()),
        3 => (
            span(0),
            bytes[span(random.usize(1..12))].repeat(random.choice([1, 3, 300]).unwrap()),
        ),
        4 => (
            span(0),
            random
                .choice(Vec::from_iter(CHARACTERS.chars()))
                .unwrap()
                .to_string()
                .into(),
        ),
        5 => (span(0), random.char(' '..'\u{3100}').to_string().into()),
        6 | 7 => {
            let number = random.choice(Vec::from_iter(NUMBERS.split(' '))).unwrap();
            (stretch(bytes, u8::is_ascii_digit, random), number.into())
        }
        kind => {
            let test = if kind == 8 {
                u8::is_ascii_alphanumeric
            } else {
                |byte: &u8| *byte != b'\n'
            };
            (
                stretch(bytes, test, random),
                donor[stretch(donor, test, random)].into(),
            )
        }
    };
    bytes.splice(place, new);
}
