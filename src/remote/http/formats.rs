//! The texts that have a form of their own, as the OpenAPI description gives them.

use utoipa::{
    PartialSchema, ToSchema,
    openapi::{ObjectBuilder, OneOfBuilder, RefOr, Schema, Type},
};

use crate::protocol::readerboard::{Colour, Transition};

/// Declares a type for each format. Its function narrows the schema of a plain string.
macro_rules! formats {
    ($($name:ident: $narrowed:expr;)*) => {$(
        pub struct $name;

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                let narrowed: fn(ObjectBuilder) -> ObjectBuilder = $narrowed;
                narrowed(ObjectBuilder::new().schema_type(Type::String)).into()
            }
        }

        impl ToSchema for $name {}
    )*};
}

formats! {
    TransitionName: |text| text.enum_values(Some(Transition::all().map(|transition| transition.to_string())));
    ColourName: |text| text.enum_values(Some((0..16).map(|bits| Colour::from_bits(bits).to_string())));
    DurationText: |text| text.pattern(Some(r"^([0-9]+(\.[0-9]+)?(ms|s|m|h))+$")).examples(["30s", "5m", "2h"]);
    KeyText: |text| text.pattern(Some(r"^[^\x00-\x1F\x7F-\x9F]{1,64}$")).examples(["door"]);
}

/// A font's number or its name.
pub struct FontSchema;

impl PartialSchema for FontSchema {
    fn schema() -> RefOr<Schema> {
        let number = ObjectBuilder::new()
            .schema_type(Type::Integer)
            .enum_values(Some([0, 1, 2]));
        let name = ObjectBuilder::new()
            .schema_type(Type::String)
            .enum_values(Some(["standard", "narrow", "bold", "small"]));
        OneOfBuilder::new().item(number).item(name).into()
    }
}

impl ToSchema for FontSchema {}
