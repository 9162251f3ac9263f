//! From what units wait for to the frames on the line.

pub mod batch;
pub mod encoder;
pub mod framing;
pub mod work;
