//! Reading a password from a terminal or a pipe.

use std::io::{self, stdin};

/// The next line of standard input, which is empty at its end.
pub fn read() -> io::Result<String> {
    stdin().lines().next().unwrap_or_else(|| Ok(String::new()))
}

/// Typing is hidden before the prompt appears. dialoguer does so after it, and then shows and drops a quick answer.
#[cfg(unix)]
pub fn ask(prompt: &str) -> io::Result<String> {
    use std::io::Write;

    use rustix::termios::{LocalModes, OptionalActions, tcgetattr, tcsetattr};

    let usual = tcgetattr(stdin())?;
    let mut hidden = usual.clone();
    hidden.local_modes.remove(LocalModes::ECHO);
    tcsetattr(stdin(), OptionalActions::Flush, &hidden)?;
    let typed = write!(io::stderr(), "{prompt}: ").and_then(|()| read());
    tcsetattr(stdin(), OptionalActions::Now, &usual)?;
    writeln!(io::stderr())?;
    typed
}

#[cfg(not(unix))]
pub fn ask(prompt: &str) -> io::Result<String> {
    Ok(dialoguer::Password::new().with_prompt(prompt).interact()?)
}
