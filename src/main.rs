//! The `pomcert` command.

fn main() -> std::process::ExitCode {
    pomcert::cli::main()
}
