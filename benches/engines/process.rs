//! Runs other programs.

use std::process::{Command, Stdio};

use crate::Result;

/// What a command prints, if it succeeds. Its progress and its errors go to the terminal.
pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.stderr(Stdio::inherit()).output();
    match output.map_err(|error| format!("cannot start {command:?}: {error}"))? {
        output if output.status.success() => Ok(output.stdout),
        output => Err(format!("{command:?} failed with {}", output.status).into()),
    }
}
