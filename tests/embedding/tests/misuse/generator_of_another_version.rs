cadmium_runtime::__require_version!("0.0.1");

fn main() {}
