//! The evidence itself, item by item, for `pomcert show`.

use pomcert_kernel::model::Net;
use pomcert_kernel::safety;
use pomcert_kernel::text::{count, quote};
use pomcert_read::write;
use pomcert_theories::property::programs;
use pomcert_theories::property::progress::Evidence::Starved;
use pomcert_theories::property::separation::{self, Question};
use pomcert_theories::property::{Evidence, Property, Statement, Subject, nets, progress};
use pomcert_theories::system::System;
use pomcert_theories::system::states::{Ranked, States};

use super::{Asked, braced, bracketed, joined, marking, members};

/// The most items of one list that are printed.
const SHOWN: usize = 1000;

pub fn show(statement: &Statement, evidence: &Evidence) -> String {
    match (&statement.subject(), evidence) {
        (Ok(Subject::Net(game)), Evidence::Reachability(e)) => {
            Asked::of(statement, game).map(|asked| asked.show(e)).unwrap_or_default()
        }
        (
            Ok(Subject::Net(game)),
            Evidence::Net(nets::Evidence::Progress(Starved { run, action, states })),
        ) if statement.property == Property::Live => {
            let listing = Listing { system: game, net: Some(&game.net) };
            let name =
                Asked::of(statement, game).map(|asked| asked.name(*action)).unwrap_or_default();
            format!(
                "{}starved: {}\n{}",
                listing.run("run", run),
                quote(&name),
                listing.states(states, &[])
            )
        }
        (Ok(Subject::Net(game)), Evidence::Net(e)) => {
            Listing { system: game, net: Some(&game.net) }.of_net(&game.net, e)
        }
        (Ok(Subject::Copies(question)), Evidence::Separation(e)) => {
            let game = &question.multiple;
            Listing { system: game, net: Some(&game.net) }.of_separation(question, e)
        }
        (Ok(Subject::Program(paths)), Evidence::Program(e)) => {
            Listing { system: paths, net: None }.of_program(e)
        }
        (Ok(Subject::Steps(game)), Evidence::Steps(safe, e)) => {
            let listing = Listing { system: game, net: Some(&game.net) };
            format!("the net is safe:\n{}{}", of_safety(&game.net, safe), listing.of_program(e))
        }
        _ => String::new(),
    }
}

struct Listing<'a> {
    system: &'a dyn System,
    /// `None` for a path program.
    net: Option<&'a Net>,
}

impl Listing<'_> {
    fn of_net(&self, net: &Net, evidence: &nets::Evidence) -> String {
        use nets::Evidence::*;
        match evidence {
            Arcs => "the arcs of the net\n".into(),
            Reachable(states) => self.states(states, &[]),
            Safety(proof) => of_safety(net, proof),
            Returning(ranked) => self.ranked(ranked),
            Basis { cycles, ranked } => self.runs("cycle", cycles) + &self.ranked(ranked),
            Overfull { run, place } => {
                format!("{}place: {}\n", self.run("run", run), quote(&net.places[*place as usize]))
            }
            Pump { pump, stem } => self.run("stem", stem) + &self.run("pump", pump),
            Conflict { run, fired, disabled } => {
                self.run("run", run) + &self.one("fired", *fired) + &self.one("disabled", *disabled)
            }
            Trap { run, states } => self.run("run", run) + &self.states(states, &[]),
            Progress(evidence) => self.of_progress(evidence),
        }
    }

    fn of_progress(&self, evidence: &progress::Evidence) -> String {
        use progress::Evidence::*;
        match evidence {
            Moving(states) => self.states(states, &[]),
            Deadlock(run) => self.run("run", run),
            Touring { tours, ranked } => {
                let tour = |(state, tour): &(u32, Vec<u32>)| {
                    format!("from {state}: {}", bracketed(self.system, tour))
                };
                numbered("tour", tours.len(), tours.iter().map(tour)) + &self.ranked(ranked)
            }
            Starved { run, action, states } => {
                self.run("run", run) + &self.one("starved", *action) + &self.states(states, &[])
            }
        }
    }

    fn of_separation(&self, question: &Question, evidence: &separation::Evidence) -> String {
        use separation::Evidence::*;
        match evidence {
            Dealt(dealt) => format!("copy by position, from 0: {dealt:?}\n"),
            Shares(shares) => self.runs("share", shares),
            OneCopy => "there is one copy\n".into(),
            Pbrp(ranked) => self.ranked(ranked),
            Family(family) => {
                let bag =
                    |bag: &Vec<_>| format!("{{{}}}", write::bag(&question.single.net, bag).trim());
                let member = |(set, next): &_| format!("tuples {set:?}, then {next:?}");
                numbered("marking", family.markings.len(), family.markings.iter().map(bag))
                    + &numbered("member", family.members.len(), family.members.iter().map(member))
            }
            Ledger(ledger) => {
                let entry = |entry: &separation::weak::Entry| {
                    let run = |run: &Vec<u32>| bracketed(self.system, run);
                    let shares: Vec<_> = entry.shares.iter().map(run).collect();
                    let next: Vec<_> = entry
                        .next
                        .iter()
                        .map(|(to, cycle)| format!("{to}+{}", run(cycle)))
                        .collect();
                    format!("shares ({}), then ({})", shares.join(" "), next.join(" "))
                };
                numbered("ledger item", ledger.len(), ledger.iter().map(entry))
            }
            Inseparable(run) => self.run("run", run),
        }
    }

    fn of_program(&self, evidence: &programs::Evidence) -> String {
        use programs::Evidence::*;
        const MAXIMAL: &str = "over maximal steps:\n";
        match evidence {
            Progress(evidence) => self.of_progress(evidence),
            MaximalProgress(evidence) => format!("{MAXIMAL}{}", self.of_progress(evidence)),
            Arcs => "the arcs of the net\n".into(),
            Automata => "the automata of the paths\n".into(),
            Reachable(states) => self.states(states, &[]),
            Triple { runs, triple: (a, b, c) } => {
                format!(
                    "triple: ({})\n{}",
                    joined(self.system, &[*a, *b, *c], ", "),
                    self.runs("run", runs)
                )
            }
            Decompositions(nodes) => decompositions(self.system, nodes),
            Offending(layers) | Layers(layers) => {
                format!("layers: {}\n", braced(self.system, layers))
            }
            Refused(position) => format!("refused position, from 0: {position}\n"),
            Graphs { full, maximal } => {
                self.states(full, &[]) + MAXIMAL + &self.states(maximal, &[])
            }
        }
    }

    fn one(&self, role: &str, action: u32) -> String {
        format!("{role}: {}\n", quote(self.system.name(action)))
    }

    fn run(&self, role: &str, run: &[u32]) -> String {
        format!("{role}: {}\n", bracketed(self.system, run))
    }

    fn runs(&self, noun: &str, runs: &[Vec<u32>]) -> String {
        numbered(noun, runs.len(), runs.iter().map(|run| bracketed(self.system, run)))
    }

    fn ranked(&self, ranked: &Ranked) -> String {
        self.states(&ranked.states, &ranked.ranks)
    }

    fn states(&self, states: &States, ranks: &[u32]) -> String {
        let lines = members(states, self.system.initial().len()).enumerate().map(|(n, state)| {
            let state = self.net.map_or_else(|| format!("{state:?}"), |net| marking(net, &state));
            ranks.get(n).map_or(state.clone(), |rank| format!("{state} rank {rank}"))
        });
        numbered(if self.net.is_some() { "marking" } else { "state" }, states.count as usize, lines)
    }
}

fn of_safety(net: &Net, proof: &safety::Evidence) -> String {
    let places = |set: &Vec<u32>| {
        let names: Vec<_> = set.iter().map(|&place| quote(&net.places[place as usize])).collect();
        format!("{{{}}}", names.join(" "))
    };
    match proof {
        safety::Evidence::Cover { sets, empty } => {
            let listed = numbered("one-token set", sets.len(), sets.iter().map(places));
            format!("{listed}never marked: {}\n", places(empty))
        }
        safety::Evidence::Facts(proof) => {
            format!("facts:\n{}", crate::search::facts::listing(net, &safety::overfull(net), proof))
        }
        safety::Evidence::Markings(all) => numbered("marking", all.len(), all.iter().map(places)),
    }
}

fn decompositions(system: &dyn System, nodes: &States) -> String {
    let components = system.initial().len();
    let lines = members(nodes, components + system.actions() as usize).map(|node| {
        let (state, flags) = node.split_at(components);
        let skipped: Vec<_> = (0..system.actions()).filter(|&e| flags[e as usize] == 1).collect();
        format!("{state:?} skipped {}", braced(system, &[skipped]))
    });
    numbered("node", nodes.count as usize, lines)
}

fn numbered(noun: &str, total: usize, items: impl Iterator<Item = String>) -> String {
    let mut text = format!("{}:\n", count(total, noun));
    text.extend(
        items.take(SHOWN).enumerate().map(|(number, item)| format!("  {number}: {item}\n")),
    );
    if total > SHOWN {
        text += &format!("  and {} more\n", total - SHOWN);
    }
    text
}
