//! What a valid certificate about processes tells its reader.

use pomcert_kernel::Verdict;
use pomcert_kernel::text::{count, printable, quote};
use pomcert_theories::high_level::process::{
    Failure, NetNode, Order, Pair, Pairing, Process, Question, Seam, Side, Tables, preimages,
};
use pomcert_theories::high_level::{Evidence, Statement};
use serde_json::json;

use super::listing;
use crate::theory::Explanation;

/// The most rows that an explanation lists; `show` has them all.
const ROWS_SHOWN: usize = 10;

pub fn explain(statement: &Statement, _: Verdict, evidence: &Evidence) -> Explanation {
    account(statement, evidence).0
}

pub fn show(statement: &Statement, evidence: &Evidence) -> String {
    account(statement, evidence).1.iter().map(|line| format!("{line}\n")).collect()
}

/// The explanation, and the evidence in full.
fn account(statement: &Statement, evidence: &Evidence) -> (Explanation, Vec<String>) {
    let Ok(net) = statement.net() else { return Default::default() };
    let mut account = Account {
        tables: Tables::new(&net, statement.all_rows),
        summary: Explanation::default(),
        details: Vec::new(),
    };
    if let Err(Failure::Defect(defect)) = account.write(&statement.question, evidence) {
        let defect = printable(&defect);
        account.details.push(format!("violated: {defect}"));
        account.summary.fields.insert("violated".into(), json!(defect));
        account.say(defect.into());
    }
    (account.summary, account.details)
}

struct Account<'a> {
    tables: Tables<'a>,
    summary: Explanation,
    details: Vec<String>,
}

impl Account<'_> {
    fn say(&mut self, line: String) {
        self.summary.lines.push(line);
    }

    fn note_vacuity(&mut self, vacuous: bool, reason: &str) {
        self.summary.fields.insert("vacuous".into(), json!(vacuous));
        if vacuous {
            self.say(format!("vacuous: {reason}"));
        }
    }

    fn list(&mut self, name: &str, process: &Process) {
        self.details.push(format!("{name}:"));
        let body = listing::body(&self.tables, process);
        self.details.extend(body.iter().map(|line| format!("  {line}")));
    }

    fn row(&self, name: &str, process: &Process, row: u32) -> String {
        let shown = listing::behaviour(&self.tables, &process.shape, &process.rows[row as usize]);
        format!("  {} row {}: {shown}", quote(name), row + 1)
    }

    fn write(&mut self, question: &Question, evidence: &Evidence) -> Result<(), Failure> {
        match question {
            Question::Valid(name) => {
                let process = self.tables.process(name)?;
                self.describe(&quote(name), &process, "the table has no row");
            }
            Question::Composable(gluing) => {
                let [first, second] = &self.tables.operands(&gluing.first, &gluing.second)?;
                let seam = Seam::named(gluing, [&first.shape, &second.shape])?;
                let process = self.tables.compose([first, second], &seam)?;
                self.describe("the composition", &process, "no two rows agree on the glued places");
            }
            Question::Equivalent(first, second) => {
                let operands = self.operands([first, second])?;
                self.equivalence([first, second], operands.each_ref(), evidence);
            }
            Question::Independent(pairing) => {
                let operands = self.operands([&pairing.first, &pairing.second])?;
                self.independence(pairing, &Order::both(pairing, operands.each_ref())?, evidence)?;
            }
        }
        Ok(())
    }

    fn operands(&mut self, names: [&str; 2]) -> Result<[Process; 2], Failure> {
        let operands = self.tables.operands(names[0], names[1])?;
        names.iter().zip(&operands).for_each(|(name, process)| self.list(&quote(name), process));
        Ok(operands)
    }

    fn describe(&mut self, name: &str, process: &Process, why_empty: &str) {
        self.note_vacuity(process.rows.is_empty(), why_empty);
        self.say(format!("{name} has {}", listing::sizes(process)));
        for (number, row) in (1..).zip(&process.rows).take(ROWS_SHOWN) {
            let shown = listing::behaviour(&self.tables, &process.shape, row);
            self.say(format!("  row {number}: {shown}"));
        }
        if process.rows.len() > ROWS_SHOWN {
            self.say(format!("  and {} more", process.rows.len() - ROWS_SHOWN));
        }
        if !listing::inputs_fix_rows(process) {
            self.say("some rows have the same inputs".into());
        }
        self.summary.fields.insert("process".into(), listing::to_json(&self.tables, process));
        self.list(name, process);
    }

    fn equivalence(&mut self, names: [&str; 2], operands: [&Process; 2], evidence: &Evidence) {
        let [first, second] = names.map(quote);
        match evidence {
            Evidence::Bijection(bijection) => {
                self.note_vacuity(operands[0].rows.is_empty(), "neither table has a row");
                self.say(format!("each has {}, which correspond by", listing::sizes(operands[0])));
                let lines = listing::correspondence(operands.map(|p| &p.shape), bijection);
                lines.iter().for_each(|line| self.say(format!("  {line}")));
            }
            Evidence::Preimages(node) => {
                let (noun, name) = match *node {
                    NetNode::Place(p) => ("place", &self.tables.net.places[p as usize].name),
                    NetNode::Transition(t) => {
                        ("event", &self.tables.net.transitions[t as usize].name)
                    }
                };
                let [m, n] = operands.map(|process| preimages(process).remove(node).unwrap_or(0));
                let (found, name) = (count(m, noun), quote(name));
                self.say(format!("{first} has {found} over {name}, and {second} has {n}"));
            }
            &Evidence::Row(side, row) => {
                let ([own, other], [process, _]) = (side.leading(names), side.leading(operands));
                self.say(format!("no row of {} has the inputs and outputs of", quote(other)));
                self.say(self.row(own, process, row));
            }
            _ => self.say(format!(
                "no one bijection of the places turns the rows of {first} into those of {second}"
            )),
        }
        self.details.extend(self.summary.lines.clone());
    }

    fn independence(
        &mut self,
        pairing: &Pairing,
        orders: &[Order; 2],
        evidence: &Evidence,
    ) -> Result<(), Failure> {
        let names = [pairing.first.as_str(), &pairing.second];
        let title = |side: Side| side.leading(names).map(quote).join(" then ");
        if let &Evidence::Unpaired(side, (early, late)) = evidence {
            let ([first, second], [order, _]) =
                (side.leading(names), side.leading(orders.each_ref()));
            let opposite = format!("{} then {}", quote(second), quote(first));
            self.say(format!("{} has this run, and {opposite} has none like it:", title(side)));
            self.say(self.row(first, order.operands[0], early));
            self.say(self.row(second, order.operands[1], late));
            self.details.extend(self.summary.lines.clone());
        }
        let Evidence::Partners(partners, bijection) = evidence else { return Ok(()) };
        self.note_vacuity(partners[0].is_empty(), "no two rows join, in either order");
        if pairing.interface.is_empty() {
            self.say("the interface is empty: the processes share no token".into());
        }
        let [forward, backward] =
            orders.each_ref().map(|o| self.tables.compose(o.operands, &o.seam));
        let (forward, backward) = (forward?, backward?);
        self.say(format!("both orders have {}, and are equivalent", listing::sizes(&forward)));
        for ((side, order), partners) in Side::BOTH.into_iter().zip(orders).zip(partners) {
            self.details.push(format!("partners of the pairs of rows in {}:", title(side)));
            let pairs = self.tables.joinable(order.operands, &order.seam)?;
            let show = |(a, b): Pair| format!("({}, {})", a + 1, b + 1);
            let line = |(pair, &partner)| format!("  {} -> {}", show(pair), show(partner));
            self.details.extend(pairs.into_iter().zip(partners).map(line));
        }
        self.details.push("the bijection from the first order to the second:".into());
        let lines = listing::correspondence([&forward.shape, &backward.shape], bijection);
        self.details.extend(lines.map(|line| format!("  {line}")));
        Ok(())
    }
}
