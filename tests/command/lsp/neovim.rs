//! The server in a real editor, set up as the manual says.

use std::process::Stdio;

use crate::manual;
use crate::project::{Outcome, Project, other_program};

/// The editor's commands, one to a line. It writes down what it sees, and saves the file that it has mended.
const SESSION: &str = r#"lua function await(test) assert(vim.wait(60000, test, 10), "the server did not answer") end
lua function say(text) io.stdout:write(text, "\n") end
lua function messages(count) await(function() return #vim.diagnostic.get(0) == count end) end
lua function show() local first = vim.diagnostic.get(0)[1]; say(first.lnum .. ":" .. first.col .. " " .. first.message) end
lua messages(1); show()
lua vim.ui.select = function(actions, _, choose) choose(actions[1]) end
call cursor(2, 20)
lua vim.lsp.buf.code_action(); messages(0)
call append(2, "g(Unused) <=> 1.")
lua messages(1); show()
call search("double")
lua vim.lsp.buf.definition(); await(function() return vim.fn.expand("%:t") == "part.cd" end)
lua say(vim.fn.getline("."))
wall
quitall"#;

#[test]
fn neovim_shows_messages_applies_a_fix_and_jumps_to_a_rule() {
    let project = Project::new("import part.\nf(\"😀\", N) <=> N > 0 | double(N).\n");
    project.write("part.cd", "% Doubling.\ndouble(N) <=> N $* 2.\n");
    project.write("init.lua", &manual::blocks("editors.md", "lua")[0]);
    project.write("session.vim", SESSION);
    let Some(mut nvim) = other_program("nvim", &project.path("")) else { return };
    for folder in ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME"] {
        nvim.env(folder, project.path("home"));
    }
    nvim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "prog.cd", "-S", "session.vim", "-c", "cquit"]);
    let outcome = Outcome::of(nvim.stdin(Stdio::null()));
    let seen = "1:17 this guard can never be `true`\nnote: `>/2` has no rules\nhelp: the built-in is `$>`\n\
                2:2 the variable `Unused` is used only once\nhelp: if that is meant, write `_Unused`\n\
                double(N) <=> N $* 2.\n";
    assert_eq!((outcome.status, &*outcome.stdout), (0, seen), "{}", outcome.stderr);
    assert_eq!(project.read("prog.cd"), "import part.\nf(\"😀\", N) <=> N $> 0 | double(N).\ng(Unused) <=> 1.\n");
}
