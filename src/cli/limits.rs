//! The flags that bound the work of a command.

use std::time::Duration;

use clap::Args;

use crate::api::Limits;

#[derive(Args, Clone, Copy)]
pub struct LimitFlags {
    /// Give up, with exit code 3, after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up above this much memory, such as 512M [default: a share of what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
}

/// A command that gives no verdict, with the limits.
#[derive(Args)]
pub struct Bounded<Arguments: Args> {
    #[command(flatten)]
    arguments: Arguments,
    #[command(flatten, next_help_heading = "Limits")]
    limits: LimitFlags,
}

impl<Arguments: Args> Bounded<Arguments> {
    pub fn run<T>(self, work: impl FnOnce(Arguments) -> T) -> T {
        super::watch::guard(&self.limits.into(), || work(self.arguments))
    }
}

impl From<LimitFlags> for Limits {
    fn from(LimitFlags { timeout, max_memory }: LimitFlags) -> Self {
        Self { timeout, max_memory, ..Self::default() }
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 20 or 0.5".into())
}

/// Bytes, or a number with K, M, G or T as powers of 1024.
fn size(text: &str) -> Result<u64, String> {
    let lower = text.to_ascii_lowercase();
    let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let unit = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(unit);
    let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == unit);
    match (number.trim().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024f64.powi(power as i32)) as u64)
        }
        _ => Err("expected a size such as 512M or 2GiB".into()),
    }
}
