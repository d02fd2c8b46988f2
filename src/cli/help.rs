//! The main help, with the commands in groups.

use clap::Command;

/// A command that is in none of these comes first.
const GROUPS: [(&str, &[&str]); 4] = [
    ("Keep and audit", &["run", "bundle", "show", "report"]),
    ("Look at a model", &["info", "draw", "convert"]),
    ("Nets with data, from single papers", &["contained", "process", "glue"]),
    ("Set up", &["completions", "man"]),
];

pub fn grouped(command: Command) -> Command {
    let is_common = |name: &&str| GROUPS.iter().all(|(_, names)| !names.contains(name));
    let common: Vec<_> =
        command.get_subcommands().map(Command::get_name).filter(is_common).collect();
    let mut list = String::new();
    for (title, names) in [("Decide", &common[..])].into_iter().chain(GROUPS) {
        list += &format!("{title}:\n");
        for own in names.iter().filter_map(|name| command.find_subcommand(name)) {
            let about = own.get_about().map(ToString::to_string).unwrap_or_default();
            list += &format!("  {:13}{about}\n", own.get_name());
        }
        list += "\n";
    }
    let template = format!(
        "{{about}}\n\n{{usage-heading}} {{usage}}\n\n{list}Options:\n{{options}}{{after-help}}"
    );
    command.help_template(template)
}
