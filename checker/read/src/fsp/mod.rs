//! FSP, the language of LTSA, as a net with a state machine for each component. See `spec/fsp.md`.
//!
//! `parse` gives the syntax. `compile` expands a definition into a `System` of machines, which
//! `process` makes, and `net` turns that into a net.

mod compile;
mod evaluate;
mod explore;
mod fault;
mod lexer;
mod machine;
mod net;
mod parse;
mod process;
mod syntax;
mod system;

use pomcert_kernel::digest::Digest;
use pomcert_kernel::model::{FSP, Import};
use pomcert_kernel::text::abridge;

use self::compile::{Compiler, Instance};
use self::evaluate::Scope;
use self::fault::{Fault, MAX_BYTES, Outcome};
pub(crate) use self::parse::opens_file;
use self::syntax::{Call, Content, Definition, File};
use crate::{CaveatKind, Input, InputError, Warning};

/// `process` is a name, with or without arguments. By default it is the last system.
pub(crate) fn read(
    input: &Input,
    process: Option<&str>,
    warnings: &mut Vec<Warning>,
) -> Result<Import, InputError> {
    import(input, process, warnings).map_err(|Fault { at, message }| match at {
        Some(at) => input.error_at(at, message),
        None => input.error(message),
    })
}

fn import(input: &Input, process: Option<&str>, warnings: &mut Vec<Warning>) -> Outcome<Import> {
    if input.text().len() > MAX_BYTES {
        return Err(Fault::new(format!("the limit for FSP is {} MiB", MAX_BYTES >> 20)));
    }
    let file = parse::file(input.text())?;
    let compiler = Compiler::new(&file)?;
    let instance = match process {
        Some(text) => chosen(&compiler, &file, text)?,
        None => last(&compiler, &file)?,
    };
    let (system, at) = (compiler.system(&instance)?, instance.definition.name.at);
    if system.components.is_empty() {
        return Err(Fault::at(at, format!("{} has no process", instance.name)));
    }
    let (net, errors) = net::net(&system).map_err(|fault| fault.or_at(at))?;
    let names = file.definitions.iter().map(|definition| definition.name.text);
    let unused = Vec::from_iter(names.filter(|name| !compiler.used.borrow().contains(name)));
    if process.is_none() && !unused.is_empty() {
        let (name, unused) = (&instance.name, abridge(&unused.join(", "), 100));
        let text = format!("reading {name}, which leaves out {unused}; --process picks another");
        warnings.push(text.into());
    }
    remark(&file, &compiler, warnings);
    let import = Import::new(net, FSP, Digest::of(input.bytes()));
    Ok(Import { errors: Some(errors), process: Some(instance.name), ..import })
}

fn chosen<'a>(compiler: &Compiler<'a>, file: &File<'a>, text: &'a str) -> Outcome<Instance<'a>> {
    let call = parse::call(text.trim_start().trim_start_matches("||"));
    call.and_then(|call| compiler.resolve(&call, &Scope::default())).map_err(|fault| {
        let names = file.definitions.iter().map(|definition| definition.name.text);
        let (names, cause) = (abridge(&Vec::from_iter(names).join(", "), 200), fault.message);
        Fault::new(format!("--process {}: {cause}; the file has {names}", abridge(text, 100)))
    })
}

/// The last system; without one, the last process that is no property; or else the last property.
fn last<'a>(compiler: &Compiler<'a>, file: &File<'a>) -> Outcome<Instance<'a>> {
    let rank = |definition: &&Definition| match definition.content {
        Content::System(..) => 2,
        Content::Process(_) => u8::from(!definition.is_property),
    };
    let last = file.definitions.iter().max_by_key(rank);
    let name = last.ok_or_else(|| Fault::new("the file defines no process"))?.name;
    compiler.resolve(&Call { name, arguments: Vec::new() }, &Scope::default())
}

fn remark(file: &File, compiler: &Compiler, warnings: &mut Vec<Warning>) {
    let caveat = |text: String| CaveatKind::SkippedDeclaration.warning(text);
    for (keyword, name) in &file.skipped {
        let is_claim = ["progress", "assert"].contains(keyword);
        warnings.extend(is_claim.then(|| caveat(format!("`{keyword} {name}` is not checked"))));
    }
    for name in compiler.unreduced.borrow().iter() {
        warnings.push(caveat(format!(
            "`minimal` is not applied to {name}, which keeps its silent steps and any silent loop"
        )));
    }
    for (process, name) in compiler.undefined.borrow().iter() {
        warnings.push(format!("{process} has no local process {name}, so that means ERROR").into());
    }
}
