fn main() -> std::process::ExitCode {
    let report = target_tests::Report::new();
    print!("{}", report.text);
    u8::from(report.failures > 0).into()
}
