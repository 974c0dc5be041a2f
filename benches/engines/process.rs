//! Runs other programs.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;

/// What a command prints, if it succeeds. Its progress and its errors go to the terminal.
pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.stderr(Stdio::inherit()).output();
    match output.map_err(|error| format!("cannot start {command:?}: {error}"))? {
        output if output.status.success() => Ok(output.stdout),
        output => Err(format!("{command:?} failed with {}", output.status).into()),
    }
}

/// A running program that answers each line of JSON with one.
pub struct Dialogue {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Dialogue {
    pub fn start(command: &mut Command) -> Result<Self> {
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = child.map_err(|error| format!("cannot start {command:?}: {error}"))?;
        let replies = BufReader::new(child.stdout.take().expect("it was piped"));
        Ok(Self { child, replies })
    }

    pub fn ask<T: DeserializeOwned>(&mut self, request: &impl Serialize) -> Result<T> {
        let input = self.child.stdin.as_mut().expect("it was piped");
        writeln!(input, "{}", serde_json::to_string(request)?)?;
        self.listen()
    }

    pub fn listen<T: DeserializeOwned>(&mut self) -> Result<T> {
        let mut line = String::new();
        if self.replies.read_line(&mut line)? == 0 {
            return Err(format!("an engine ended early, with {}", self.child.wait()?).into());
        }
        Ok(serde_json::from_str(&line)?)
    }
}

impl Drop for Dialogue {
    /// Waiting closes the program's input, which ends it.
    fn drop(&mut self) {
        let _ = self.child.wait();
    }
}
