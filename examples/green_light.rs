//! Prints the bytes that turn three Busylights on an RS-485 bus green.

use signalbox::protocol::{
    Error, notation,
    readerboard::{Address, Board, Command, GlobalAddress, Header, Led, bus_frame},
};

#[expect(clippy::print_stdout, reason = "An example is kept short.")]
fn main() -> Result<(), Error> {
    let units = [Address::new(2)?, Address::new(5)?, Address::new(40)?];
    for command in [Command::LightsOff, Command::Steady(Led::new('G')?)] {
        let body = command.encode(Board::Busylight2024)?;
        for header in Header::reaching(&units, GlobalAddress::FACTORY) {
            println!(
                "{:32} {header}: {command}",
                notation::hex(&bus_frame(&header, &body))
            );
        }
    }
    Ok(())
}
