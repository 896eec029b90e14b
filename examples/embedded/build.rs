fn main() {
    cadmium_gen::build("src/rules.cd");
}
