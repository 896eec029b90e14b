fn main() -> std::process::ExitCode {
    embedding_tests::library::PROGRAM.main()
}
