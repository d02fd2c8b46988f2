//! The translation of BPMN, against a token game and against harmless and harmful edits.

mod edits;
mod game;
mod random;
mod runs;
mod sketch;
mod states;
