//! Reads the values of flags.

use std::time::Duration;

use crate::protocol::{
    DataBits, Parity,
    readerboard::{Address, BaudRate, Column, FlashTiming, GlobalAddress, Tenths},
};
use crate::remote::FontName;

/// A unit's address on the bus. `None` is typed as "off".
#[derive(Clone, Copy, Debug)]
pub struct BusAddress(pub Option<Address>);

pub fn number<T: TryFrom<u32>>(text: &str) -> Result<T, String> {
    let text = text.trim();
    let value = match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => text.parse(),
    };
    let value = value.map_err(|_| "give a whole number, in decimal or as hex with 0x")?;
    T::try_from(value).map_err(|_| format!("{value} is out of range"))
}

pub fn in_range<T: TryFrom<u32, Error: std::fmt::Display>>(text: &str) -> Result<T, String> {
    T::try_from(number(text)?).map_err(|error| error.to_string())
}

pub fn column(text: &str) -> Result<Column, String> {
    in_range(text)
}

pub fn font(text: &str) -> Result<FontName, String> {
    if text.starts_with(char::is_alphabetic) {
        return FontName::from_word(text);
    }
    in_range(text).map(FontName::Numbered)
}

pub fn global(text: &str) -> Result<GlobalAddress, String> {
    in_range(text)
}

pub fn bus_address(text: &str) -> Result<BusAddress, String> {
    if text.eq_ignore_ascii_case("off") {
        return Ok(BusAddress(None));
    }
    Ok(BusAddress(Some(in_range(text)?)))
}

pub fn baud(text: &str) -> Result<BaudRate, String> {
    BaudRate::new(number(text)?).map_err(|error| error.to_string())
}

pub fn timing(text: &str) -> Result<FlashTiming, String> {
    let tenths: Vec<Tenths> = text.split(',').map(in_range).collect::<Result<_, _>>()?;
    match tenths[..] {
        [up, on, down, off] => Ok(FlashTiming { up, on, down, off }),
        _ => Err("give four numbers, such as 5,10,5,0".into()),
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    const TEN_YEARS: f64 = 3.2e8;
    match text.parse() {
        Ok(seconds) if (0.0..TEN_YEARS).contains(&seconds) => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("give a number of seconds, such as 2.5"),
    }
}

pub fn data_bits(text: &str) -> Result<DataBits, &'static str> {
    match text {
        "7" => Ok(DataBits::Seven),
        "8" => Ok(DataBits::Eight),
        _ => Err("choose 7 or 8"),
    }
}

pub fn parity(text: &str) -> Result<Parity, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "none" => Ok(Parity::None),
        "even" => Ok(Parity::Even),
        "odd" => Ok(Parity::Odd),
        _ => Err("choose none, even or odd"),
    }
}
