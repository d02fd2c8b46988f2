//! The edges of the kernel's definitions, which the certificates of the other suites seldom meet.

mod text;
