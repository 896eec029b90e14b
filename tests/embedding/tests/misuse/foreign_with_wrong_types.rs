cadmium_runtime::include_program!(rules = "one-function");

fn double(number: i64) -> i64 {
    number * 2
}

fn main() {}
