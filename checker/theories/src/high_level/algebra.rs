//! The sorts, constants, variables and functions that a document declares.

use std::collections::BTreeMap;

use super::document::Function;
use super::operations;
use crate::term::{
    Element, Enumeration, Environment, Fault, Signature, Sort, Table, Term, Value,
    require_short_name,
};
use pomcert_kernel::Problem;
use pomcert_kernel::meter::Meter;
use pomcert_kernel::text::quote;

/// The most steps of work on one document.
const MAX_STEPS: u64 = 50_000_000;

pub struct Algebra {
    pub work: Meter,
    /// With abbreviations expanded.
    sorts: BTreeMap<String, Sort>,
    enumerations: BTreeMap<String, Enumeration>,
    variables: BTreeMap<String, Sort>,
    /// A constant that overflows is an error only where it is used.
    constants: BTreeMap<String, (Sort, Result<Value, Problem>)>,
    functions: BTreeMap<String, Symbol>,
    /// The first name of each system, morphism and rule.
    names: BTreeMap<Value, String>,
}

struct Symbol {
    parameters: Vec<Sort>,
    result: Sort,
    table: Option<Table<Value>>,
}

/// Enters a name that must be new.
pub(super) fn enter<T>(
    names: &mut BTreeMap<String, T>,
    name: &str,
    item: T,
) -> Result<(), Problem> {
    ensure!(!name.is_empty(), "a name cannot be empty");
    require_short_name(name)?;
    ensure!(names.insert(name.into(), item).is_none(), "{} is already declared", quote(name));
    Ok(())
}

pub(super) fn look_up<'a, T>(
    names: &'a BTreeMap<String, T>,
    name: &str,
    what: &str,
) -> Result<&'a T, Problem> {
    Ok(names.get(name).ok_or_else(|| format!("there is no {what} {}", quote(name)))?)
}

impl Algebra {
    /// With `Dot`, `dot` and `undef`.
    pub(super) fn new() -> Result<Self, Problem> {
        let mut algebra = Self {
            work: Meter::new(MAX_STEPS, "working on the net"),
            sorts: BTreeMap::new(),
            enumerations: BTreeMap::new(),
            variables: BTreeMap::new(),
            constants: BTreeMap::new(),
            functions: BTreeMap::new(),
            names: BTreeMap::new(),
        };
        algebra.declare_enumeration("Dot", &["dot".into()])?;
        algebra.define("undef", Sort::System, Ok(Value::System(None)))?;
        Ok(algebra)
    }

    pub(super) fn declare_enumeration(&mut self, name: &str, of: &[String]) -> Result<(), Problem> {
        ensure!(!of.is_empty(), "an enumeration needs an element");
        let (sort, elements) = (Sort::Declared(name.into()), Enumeration::from(of));
        enter(&mut self.sorts, name, sort.clone())?;
        for element in Element::all(&elements) {
            self.define(element.clone().name(), sort.clone(), Ok(Value::Element(element)))?;
        }
        enter(&mut self.enumerations, name, elements)
    }

    pub(super) fn declare_sort(&mut self, name: &str, sort: &Sort) -> Result<(), Problem> {
        let sort = self.expand(sort)?;
        enter(&mut self.sorts, name, sort)
    }

    pub(super) fn declare_variable(&mut self, name: &str, sort: &Sort) -> Result<(), Problem> {
        ensure!(!self.constants.contains_key(name), "{} is already declared", quote(name));
        let sort = self.expand(sort)?;
        enter(&mut self.variables, name, sort)
    }

    pub(super) fn declare_constant(&mut self, name: &str, term: &Term) -> Result<(), Problem> {
        self.define(name, term.sort(&self.closed())?, self.evaluate(term, &[], &[]))
    }

    pub(super) fn define(
        &mut self,
        name: &str,
        sort: Sort,
        value: Result<Value, Problem>,
    ) -> Result<(), Problem> {
        ensure!(!self.variables.contains_key(name), "{} is already declared", quote(name));
        self.work.spend(sort.to_string().len() + value.as_ref().map_or(0, Value::weight))?;
        if let Ok(value @ (Value::System(_) | Value::Mor(_) | Value::Rule(_))) = &value {
            self.names.entry(value.clone()).or_insert_with(|| name.into());
        }
        enter(&mut self.constants, name, (sort, value))
    }

    pub(super) fn declare_function(&mut self, function: &Function) -> Result<(), Problem> {
        let Function { name, table, result, parameters } = function;
        ensure!(!operations::is_built_in(name), "{name} is a built-in function");
        let parameters: Vec<_> =
            parameters.iter().map(|sort| self.expand(sort)).collect::<Result<_, _>>()?;
        let result = self.expand(result)?;
        let table = table.as_ref().map(|table| self.table(table, &parameters, &result));
        enter(&mut self.functions, name, Symbol { table: table.transpose()?, parameters, result })
    }

    fn table(&self, text: &Table<Term>, from: &[Sort], to: &Sort) -> Result<Table<Value>, Problem> {
        let entry = |(term, sort): (&Term, &Sort)| -> Result<Value, Problem> {
            let value = self.ground(term, sort)?;
            ensure!(sort.admits(&value), "{value} is not in {sort}");
            Ok(value)
        };
        let mut rows = BTreeMap::new();
        let mut add = |(arguments, result): &(Vec<Term>, Term)| -> Result<(), Problem> {
            ensure!(arguments.len() == from.len(), "this row has the wrong number of arguments");
            let arguments: Vec<_> =
                arguments.iter().zip(from).map(entry).collect::<Result<_, _>>()?;
            let is_new = rows.insert(arguments, entry((result, to))?).is_none();
            ensure!(is_new, "an earlier row has the same arguments");
            Ok(())
        };
        for (index, row) in text.rows.iter().enumerate() {
            add(row).map_err(|problem| problem.in_clause(index))?;
        }
        let default = entry((&text.default, to)).map_err(|p| p.in_clause(text.rows.len()))?;
        Ok(Table { rows: rows.into_iter().collect(), default })
    }

    /// The sort without abbreviations, if it is well formed.
    pub fn expand(&self, sort: &Sort) -> Result<Sort, Problem> {
        let expanded = match sort {
            Sort::Range(low, high) if low > high => {
                Err(format!("the range {sort} is empty").into())
            }
            Sort::Declared(name) => self
                .sorts
                .get(name)
                .cloned()
                .ok_or_else(|| format!("there is no sort {sort}").into()),
            Sort::Tuple(sorts) => Sort::tuple(sorts.iter().map(|sort| self.expand(sort))),
            _ => Ok(sort.clone()),
        }?;
        self.work.spend(expanded.to_string().len())?;
        Ok(expanded)
    }

    /// How many values an expanded sort has, at most `u64::MAX`; `None` if infinitely many.
    pub fn cardinality(&self, sort: &Sort) -> Option<u64> {
        match sort {
            Sort::Bool => Some(2),
            Sort::Range(low, high) => Some(high.abs_diff(*low).saturating_add(1)),
            Sort::Declared(name) => Some(self.enumerations.get(name)?.len() as u64),
            Sort::Tuple(sorts) => sorts
                .iter()
                .try_fold(1u64, |n, sort| Some(n.saturating_mul(self.cardinality(sort)?))),
            _ => None,
        }
    }

    /// The values of an expanded finite sort, in rising order.
    pub fn values(&self, sort: &Sort) -> Result<Vec<Value>, Problem> {
        let size = self.cardinality(sort).ok_or_else(|| format!("sort {sort} is not finite"))?;
        self.work.spend(usize::try_from(size.saturating_mul(4)).unwrap_or(usize::MAX))?;
        Ok(match sort {
            Sort::Range(low, high) => (*low..=*high).map(Value::Int).collect(),
            Sort::Declared(name) => Element::all(look_up(&self.enumerations, name, "sort")?)
                .map(Value::Element)
                .collect(),
            Sort::Tuple(sorts) => {
                let once = |sort| Ok(self.values(sort)?.into_iter().map(|v| (v, 1)).collect());
                let factors: Result<Vec<_>, Problem> = sorts.iter().map(once).collect();
                self.product(&factors?)?.into_iter().map(|(tuple, _)| tuple).collect()
            }
            _ => vec![Value::Bool(false), Value::Bool(true)],
        })
    }

    pub fn variable_sort(&self, name: &str) -> Option<&Sort> {
        self.variables.get(name)
    }

    /// The signature of terms without variables.
    pub(super) fn closed(&self) -> Scope<'_> {
        Scope { algebra: self, open: false }
    }

    pub fn open(&self) -> Scope<'_> {
        Scope { algebra: self, open: true }
    }

    /// The value of a term without variables, whose sort must agree with the given one.
    pub fn ground(&self, term: &Term, sort: &Sort) -> Result<Value, Problem> {
        term.check(sort, &self.closed())?;
        self.evaluate(term, &[], &[])
    }

    /// The value of a well-sorted term when the named variables have these values.
    pub fn evaluate(&self, term: &Term, names: &[String], of: &[Value]) -> Result<Value, Problem> {
        let result = term.evaluate(&Bound { algebra: self, names, values: of });
        self.work.spend(1)?;
        result.map_err(|fault| match &fault {
            Fault::Undefined(name) => match self.constants.get(name) {
                Some((_, Err(cause))) => cause.clone(),
                _ => Problem::limit(format!("the function {} has no table", quote(name))),
            },
            _ => fault.into(),
        })
    }

    /// The first name under which a system, morphism or rule was declared.
    pub fn name_of(&self, value: &Value) -> Option<&String> {
        self.names.get(value)
    }

    /// A value as text, with systems, morphisms and rules under their declared names.
    pub fn show(&self, value: &Value) -> String {
        match value {
            Value::Tuple(values) => format!("({})", self.show_list(values)),
            Value::System(_) | Value::Mor(_) | Value::Rule(_) => {
                self.name_of(value).map_or_else(|| value.to_string(), |name| quote(name).into())
            }
            _ => value.to_string(),
        }
    }

    pub fn show_list(&self, values: &[Value]) -> String {
        values.iter().map(|value| self.show(value)).collect::<Vec<_>>().join(", ")
    }
}

pub struct Scope<'a> {
    pub algebra: &'a Algebra,
    /// Whether variables may occur.
    open: bool,
}

impl Signature for Scope<'_> {
    fn variable(&self, name: &str) -> Option<Sort> {
        let variable = self.algebra.variables.get(name).filter(|_| self.open);
        variable.or_else(|| Some(&self.algebra.constants.get(name)?.0)).cloned()
    }

    fn function(&self, name: &str, arguments: &[Sort]) -> Result<Sort, Problem> {
        let result = match self.algebra.functions.get(name) {
            Some(symbol) => {
                Sort::all_agree(arguments, &symbol.parameters).then(|| symbol.result.clone())
            }
            None if operations::is_built_in(name) => operations::sort(name, arguments),
            None => return Err(format!("there is no function {}", quote(name)).into()),
        };
        let found = || Sort::Tuple(arguments.to_vec());
        Ok(result
            .ok_or_else(|| format!("{} takes no arguments of sorts {}", quote(name), found()))?)
    }
}

struct Bound<'a> {
    algebra: &'a Algebra,
    names: &'a [String],
    values: &'a [Value],
}

impl Environment for Bound<'_> {
    fn variable(&self, name: &str) -> Option<Value> {
        let value = match self.names.iter().position(|known| known == name) {
            Some(index) => self.values.get(index)?,
            None => self.algebra.constants.get(name)?.1.as_ref().ok()?,
        };
        self.algebra.work.spend(value.weight()).ok().map(|()| value.clone())
    }

    fn call(&self, function: &str, arguments: &[Value]) -> Result<Value, Fault> {
        let undefined = || Fault::Undefined(function.into());
        let spend = |steps| self.algebra.work.spend(steps).map_err(|_| undefined());
        spend(arguments.iter().map(Value::weight).sum())?;
        let Some(symbol) = self.algebra.functions.get(function) else {
            return operations::apply(function, arguments);
        };
        let table = symbol.table.as_ref().ok_or_else(undefined)?;
        let row = table.rows.binary_search_by(|row| row.0.as_slice().cmp(arguments));
        let result = row.map_or(&table.default, |row| &table.rows[row].1);
        spend(result.weight()).map(|()| result.clone())
    }
}
