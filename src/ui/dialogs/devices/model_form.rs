//! How the forms for devices and connections differ from model to model.

use crate::protocol::Model;

/// What the forms offer and assume for one model.
#[derive(Clone, Copy)]
pub struct ModelForm {
    /// Other devices can be placed behind it, and it cannot be behind another.
    pub leads_to_others: bool,
    /// It has no address, so it needs a cable or a switch to itself.
    pub needs_own_line: bool,
    /// A new connection for it starts as an RS-485 bus.
    pub is_usually_on_bus: bool,
    /// Its speed, data bits and parity are set on the device, and may differ from its bus's.
    pub has_own_line_settings: bool,
    /// It can be set to want an address even on its own cable.
    pub has_optional_address: bool,
    /// Its address is set with DIP switches, and written in hex.
    pub has_hex_address: bool,
    /// The label of the checkbox for polling, if the form has one. It starts ticked.
    pub polling_label: Option<&'static str>,
}

impl ModelForm {
    const PLAIN: Self = Self {
        leads_to_others: false,
        needs_own_line: false,
        is_usually_on_bus: false,
        has_own_line_settings: false,
        has_optional_address: false,
        has_hex_address: false,
        polling_label: None,
    };

    pub fn of(model: Model) -> Self {
        match model {
            Model::Board(_) => Self::PLAIN,
            Model::Switch => Self {
                leads_to_others: true,
                is_usually_on_bus: true,
                has_hex_address: true,
                ..Self::PLAIN
            },
            Model::Scale => Self {
                is_usually_on_bus: true,
                has_own_line_settings: true,
                has_optional_address: true,
                polling_label: Some("Ask for the weight five times a second"),
                ..Self::PLAIN
            },
            Model::Digits => Self {
                needs_own_line: true,
                ..Self::PLAIN
            },
        }
    }
}
