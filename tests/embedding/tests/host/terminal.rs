//! A generated binary on a terminal.

use rustix::process::{kill_process, Pid, Signal};
use rustix::pty::{self, OpenptFlags};
use std::fs::File;
use std::io::{Read, Write};
use std::process::Command;

/// Reads until this text has been shown.
fn expect(screen: &mut File, text: &str) {
    let mut shown = Vec::new();
    while !shown.ends_with(text.as_bytes()) {
        let mut byte = [0];
        let read = screen.read_exact(&mut byte);
        read.unwrap_or_else(|_| panic!("{text:?} is not in {:?}", String::from_utf8_lossy(&shown)));
        shown.extend(byte);
    }
}

#[test]
fn it_prompts_shows_progress_and_survives_ctrl_c() {
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    pty::unlockpt(&master).unwrap();
    let name = pty::ptsname(&master, Vec::new()).unwrap().into_string().unwrap();
    let side = || File::options().read(true).write(true).open(&name).unwrap();
    let mut command = Command::new(crate::command::BINARY);
    let mut child = command.args(["--timeout", "60"]).stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
    drop(command);
    let screen = &mut File::from(master);

    expect(screen, "> ");
    writeln!(screen, "odd(").unwrap();
    expect(screen, "| ");
    writeln!(screen, "3). spin(0).").unwrap();
    expect(screen, "true.");
    expect(screen, " MB");
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    expect(screen, "<stdin>:2:5: error: the goal was interrupted\r\n> ");
    writeln!(screen, "odd(4).").unwrap();
    expect(screen, "false.\r\n> ");
    write!(screen, "\x04").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}
