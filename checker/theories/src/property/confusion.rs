//! Dangerous triples of a safe net: a and c are independent, and after a, b competes with c.

use super::token_game::TokenGame;
use crate::system::System;
use pomcert_kernel::Rejection;
use pomcert_kernel::meter::Meter;

pub fn meter() -> Meter {
    Meter::new(1 << 34, "looking for dangerous triples")
}

/// Whatever fills one input of a transition depends on whatever empties another.
pub fn none_by_arcs(game: &TokenGame) -> Result<(), Rejection> {
    let meter = Meter::new(1 << 28, "looking for dangerous triples");
    let mut around = vec![[Vec::new(), Vec::new()]; game.net.places.len()];
    for (t, number) in game.net.transitions.iter().zip(0..) {
        t.outputs.iter().for_each(|arc| around[arc.0 as usize][0].push(number));
        t.inputs.iter().for_each(|arc| around[arc.0 as usize][1].push(number));
    }
    for b in game.net.transitions.iter().filter(|b| b.inputs.len() > 1) {
        let inputs = || b.inputs.iter().map(|arc| &around[arc.0 as usize]);
        for &a in inputs().flat_map(|[producers, _]| producers) {
            for &c in inputs().flat_map(|[_, consumers]| consumers) {
                meter.spend(game.touches(a).len())?;
                require!(!game.independent(a, c), "no-triple", "the arcs allow a dangerous triple");
            }
        }
    }
    Ok(())
}

/// No triple starts at a marking that enables these transitions.
pub fn none_at(
    game: &TokenGame,
    marking: &[u64],
    enabled: &[u32],
    meter: &Meter,
) -> Result<(), Rejection> {
    for &a in enabled {
        meter.spend(marking.len() + game.size)?;
        let next = game.enabled(&game.replay(marking.to_vec(), &[a])?);
        for b in next.into_iter().filter(|&b| !game.independent(b, a)) {
            meter.spend(enabled.len() * (game.touches(a).len() + game.touches(b).len()))?;
            let is_rival = |&c: &u32| game.independent(a, c) && !game.independent(b, c);
            require!(
                !enabled.iter().any(is_rival),
                "no-triple",
                "a marking has a dangerous triple"
            );
        }
    }
    Ok(())
}
