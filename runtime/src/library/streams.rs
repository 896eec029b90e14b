//! The standard streams and a goal's open files, by number.

use crate::limits::{Reservation, poll};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const STDIN: usize = 0;
const STDOUT: usize = 1;
const STDERR: usize = 2;

static OUTPUT_IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// Whether a goal has found that nobody reads standard output any more.
pub fn output_is_closed() -> bool {
    OUTPUT_IS_CLOSED.load(Relaxed)
}

static OUTPUT_IS_DIVERTED: AtomicBool = AtomicBool::new(false);

/// Sends what goals write to standard output to standard error, when the former is for a report alone.
pub fn divert_output() {
    OUTPUT_IS_DIVERTED.store(true, Relaxed);
}

fn to_stdout(action: impl FnOnce(io::Stdout) -> io::Result<()>) -> io::Result<()> {
    action(io::stdout()).inspect_err(|error| OUTPUT_IS_CLOSED.store(error.kind() == io::ErrorKind::BrokenPipe, Relaxed))
}

#[derive(Default)]
pub struct Streams {
    /// Each with its number.
    inputs: Vec<(usize, BufReader<File>)>,
    outputs: Vec<(usize, BufWriter<File>)>,
    opened: usize,
    wrote_to_stdout: bool,
}

/// How much to read.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Character,
    Line,
    Everything,
}

impl Streams {
    pub fn open_input(&mut self, path: &str) -> io::Result<usize> {
        let file = File::open(path).map_err(|error| about(path, &error))?;
        self.opened += 1;
        self.inputs.push((STDERR + self.opened, BufReader::new(file)));
        Ok(STDERR + self.opened)
    }

    pub fn open_output(&mut self, path: &str) -> io::Result<usize> {
        let file = File::create(path).map_err(|error| about(path, &error))?;
        self.opened += 1;
        self.outputs.push((STDERR + self.opened, BufWriter::new(file)));
        Ok(STDERR + self.opened)
    }

    /// The standard streams stay open, since later goals need them.
    pub fn close_input(&mut self, stream: usize) -> io::Result<()> {
        if stream != STDIN {
            self.inputs.remove(place(&self.inputs, stream, "input")?);
        }
        Ok(())
    }

    pub fn close_output(&mut self, stream: usize) -> io::Result<()> {
        match stream {
            STDOUT => to_stdout(|mut out| out.flush()),
            STDERR => Ok(()),
            _ => self.outputs.remove(place(&self.outputs, stream, "output")?).1.flush(),
        }
    }

    pub fn write(&mut self, stream: usize, text: &str) -> io::Result<()> {
        let stream = if stream == STDOUT && OUTPUT_IS_DIVERTED.load(Relaxed) { STDERR } else { stream };
        self.wrote_to_stdout |= stream == STDOUT;
        match stream {
            STDOUT => to_stdout(|mut out| out.write_all(text.as_bytes())),
            STDERR => io::stderr().write_all(text.as_bytes()),
            _ => place(&self.outputs, stream, "output").and_then(|at| self.outputs[at].1.write_all(text.as_bytes())),
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        if self.wrote_to_stdout {
            to_stdout(|mut out| out.flush())?;
        }
        self.outputs.iter_mut().try_for_each(|(_, output)| output.flush())
    }

    /// Empty at the end of the stream.
    pub fn read(&mut self, stream: usize, extent: Extent) -> io::Result<String> {
        if stream == STDIN {
            // A prompt is seen before its answer is awaited.
            self.flush()?;
            return read(&mut io::stdin().lock(), extent);
        }
        place(&self.inputs, stream, "input").and_then(|at| read(&mut self.inputs[at].1, extent))
    }
}

/// A block at a time, so that the goal's limits apply to an endless file.
fn read(input: &mut dyn BufRead, extent: Extent) -> io::Result<String> {
    let (mut bytes, mut memory) = (Vec::new(), Reservation::default());
    loop {
        if poll() {
            return Ok(String::new());
        }
        let block = match input.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            block => block?,
        };
        let len = match extent {
            Extent::Character => block.len().min(1),
            Extent::Line => block.iter().position(|&byte| byte == b'\n').map_or(block.len(), |end| end + 1),
            Extent::Everything => block.len(),
        };
        memory.grow_to(bytes.len() + len);
        bytes.extend(&block[..len]);
        input.consume(len);
        let is_whole = match extent {
            Extent::Character => !str::from_utf8(&bytes).is_err_and(|error| error.error_len().is_none()),
            Extent::Line => bytes.ends_with(b"\n"),
            Extent::Everything => false,
        };
        if is_whole || len == 0 {
            return String::from_utf8(bytes).map_err(|_| io::Error::other("the input is not UTF-8"));
        }
    }
}

fn about(path: &str, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot open {path}: {error}"))
}

fn place<S>(open: &[(usize, S)], stream: usize, direction: &str) -> io::Result<usize> {
    let place = open.iter().position(|(number, _)| *number == stream);
    place.ok_or_else(|| io::Error::other(format!("the stream is not open for {direction}")))
}
