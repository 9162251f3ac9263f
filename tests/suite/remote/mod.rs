//! Other programs using the running Signalbox, and what it resumes.

mod doors;
mod http;
mod office;
mod requests;
mod resume;
mod serve;
