cadmium_runtime::include_program!(rules = "one-function");

fn double(file: std::fs::File) -> std::io::Result<std::fs::File> {
    file.try_clone()
}

fn main() {}
