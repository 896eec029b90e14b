fn main() {
    cadmium_gen::build("../simplify.cd");
}
