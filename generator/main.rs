//! The command `cadmium-gen`.

fn main() -> std::process::ExitCode {
    cadmium_gen::command::main()
}
