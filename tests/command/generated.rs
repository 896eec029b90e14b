//! Generated code as a reviewer reads it.

use crate::project::Project;

#[test]
fn it_repeats_no_test_and_names_its_numbers() {
    for program in [include_str!("../../examples/leq.cd"), include_str!("../../examples/simplify.cd")] {
        let project = Project::new(program);
        project.run("prog.cd -o out").succeeds();
        let code = project.read("out/src/program.rs");
        let (dense, lines): (String, Vec<&str>) = (code.split_whitespace().collect(), code.lines().collect());
        for after in dense.split(".tagged(").skip(1) {
            let (tag, body) = after.split_once(')').unwrap();
            assert!(!body.split("for(").next().unwrap().contains(&format!("operand.tag()=={tag}")), "{code}");
        }
        assert!(dense.split("bag.untried(").all(|search| {
            let search = search.split("letfound").next().unwrap();
            search.matches("newest.args()").count() <= 1
        }));
        assert!(!lines.windows(2).any(|pair| pair[0].starts_with("        return ") && pair[1] == "    }"), "{code}");
        assert!(dense.split("Key::new(").skip(1).all(|key| key.starts_with("INDEX_")), "{code}");
    }
}
