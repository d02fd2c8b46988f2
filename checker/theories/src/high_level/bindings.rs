//! Enumerating the bindings of a transition.

use super::flatten::too_many;
use super::{Algebra, Transition};
use crate::term::{Sort, Term, Value};
use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;

struct Search<'a> {
    algebra: &'a Algebra,
    variables: &'a [String],
    domains: Vec<Vec<Value>>,
    /// At index n, the conjuncts of the guard that the first n variables decide, with their sizes.
    filters: Vec<Vec<(&'a Term, usize)>>,
    /// The most bindings to accept.
    room: usize,
}

type Binding = Vec<Value>;

impl Transition {
    /// In lexicographic order, the bindings that agree with the `known` values and that the guards
    /// do not rule out. There may be `room` of them.
    pub(super) fn bindings(
        &self,
        algebra: &Algebra,
        room: usize,
        known: impl Fn(usize) -> Option<Value>,
    ) -> Result<Vec<Binding>, Problem> {
        let domain = |(index, name): (usize, &String)| {
            let sort = algebra.variable_sort(name).unwrap_or(&Sort::Int);
            let values = known(index).map_or_else(|| algebra.values(sort), |value| Ok(vec![value]));
            values.map_err(|problem| problem.within(format!("variable {}", quote(name))))
        };
        let domains = self.variables.iter().enumerate().map(domain).collect::<Result<_, _>>()?;
        let search =
            Search { algebra, variables: &self.variables, domains, filters: filters(self), room };
        let mut found = Vec::new();
        search.extend(&mut Vec::new(), &mut found).map(|()| found)
    }
}

impl Search<'_> {
    /// Finds every binding that starts with these values.
    fn extend(&self, binding: &mut Binding, found: &mut Vec<Binding>) -> Result<(), Problem> {
        self.algebra.work.spend(1)?;
        for (filter, size) in &self.filters[binding.len()] {
            self.algebra.work.spend(*size)?;
            if self.algebra.evaluate(filter, self.variables, binding) == Ok(Value::Bool(false)) {
                return Ok(());
            }
        }
        let Some(domain) = self.domains.get(binding.len()) else {
            if found.len() == self.room {
                return Err(too_many("bindings with a true guard"));
            }
            found.push(binding.clone());
            return Ok(self.algebra.work.spend(binding.len())?);
        };
        for value in domain {
            binding.push(value.clone());
            self.extend(binding, found)?;
            binding.pop();
        }
        Ok(())
    }
}

fn filters(transition: &Transition) -> Vec<Vec<(&Term, usize)>> {
    let mut filters = vec![Vec::new(); transition.variables.len() + 1];
    for term in transition.conjuncts() {
        let used = term.variables();
        let last = transition.variables.iter().rposition(|name| used.contains(name.as_str()));
        filters[last.map_or(0, |index| index + 1)].push((term, term.subterms().count()));
    }
    filters
}
