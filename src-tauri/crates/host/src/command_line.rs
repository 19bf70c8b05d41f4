//! A Windows program gets its arguments as one string, and three kinds of program read it in a way of their own: batch
//! files, msiexec and NSIS installers. Each gets the quoting that it undoes.

use std::{io, path::Path};

use crate::{Environment, Invocation};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct CommandLine {
    pub program: String,
    pub arguments: String,
}

impl CommandLine {
    /// Fails for an argument that the program cannot be given safely.
    pub fn of(invocation: &Invocation, env: &Environment) -> io::Result<Self> {
        let program = invocation.program.to_string_lossy().into_owned();
        let words: Vec<_> = invocation.args.iter().map(|word| word.to_string_lossy().into_owned()).collect();
        let name = program.rsplit(['/', '\\']).next().unwrap_or_default().to_ascii_lowercase();
        if name.ends_with(".bat") || name.ends_with(".cmd") {
            let arguments = for_batch_file(&program, &words, invocation.working_dir.as_deref())?;
            return Ok(Self { program: system_program(env, "cmd.exe"), arguments });
        }
        if let Some(arguments) = invocation.as_written.clone() {
            return Ok(Self { program, arguments });
        }
        let quoted = words.iter().enumerate().map(|(index, word)| match name.as_str() {
            "msiexec" | "msiexec.exe" => for_msiexec(word),
            // NSIS takes the rest of the line as the folder, and ignores a quoted one.
            _ if index + 1 == words.len() && word.starts_with("/D=") && !word.contains('"') => word.clone(),
            _ if word.is_empty() || word.contains([' ', '\t', '"']) => in_double_quotes(word),
            _ => word.clone(),
        });
        Ok(Self { program, arguments: quoted.collect::<Vec<_>>().join(" ") })
    }
}

/// A program of Windows itself, by its whole path, so that no file of that name in a package or on `PATH` is taken.
pub fn system_program(env: &Environment, name: &str) -> String {
    format!(r"{}\System32\{name}", env.get_ignoring_case("SystemRoot").unwrap_or(r"C:\Windows"))
}

fn for_batch_file(script: &str, words: &[String], folder: Option<&Path>) -> io::Result<String> {
    if let Some(word) = words.iter().find(|word| word.contains(['\r', '\n'])) {
        let reason = format!("a batch file cannot be given {word:?}, which holds a line break");
        return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
    }
    // A command line has no escape for `%`. An empty piece of %cd% after each one keeps it from starting a name.
    let quoted = |word: &str| in_quotes(word, r#""""#).replace('%', "%%cd:~,%");
    let is_plain =
        |word: &str| !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || r"#$*+-./:?@\_".contains(c));
    let words = words.iter().map(|word| if is_plain(word) { word.clone() } else { quoted(word) });
    let mut line = [quoted(&script.replace('/', r"\"))].into_iter().chain(words).collect::<Vec<_>>().join(" ");
    // cmd will not start in a folder on a share, but pushd lends it a drive letter.
    if let Some(share) = folder.map(Path::to_string_lossy).filter(|folder| folder.starts_with(r"\\")) {
        line = format!("pushd {} && {line} & popd & exit", quoted(&share));
    }
    Ok(format!(r#"/e:on /v:off /d /s /c "{line}""#))
}

/// A property is quoted after its `=`, a quote is doubled, and a backslash is an ordinary character.
fn for_msiexec(word: &str) -> String {
    let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_.".contains(c));
    let quoted = |text: &str| format!(r#""{}""#, text.replace('"', r#""""#));
    match word.split_once('=') {
        Some((name, value)) if is_name(name) => format!("{name}={}", quoted(value)),
        _ if word.is_empty() || word.contains([' ', '\t', '"']) => quoted(word),
        _ => word.to_owned(),
    }
}

/// Text as one argument of an ordinary Windows program.
pub fn in_double_quotes(word: &str) -> String {
    in_quotes(word, r#"\""#)
}

/// As the C runtime reads it: backslashes are doubled only before a quote.
fn in_quotes(word: &str, quote: &str) -> String {
    let pieces = word.split('"').map(|piece| piece.to_owned() + &piece[piece.trim_end_matches('\\').len()..]);
    format!(r#""{}""#, pieces.collect::<Vec<_>>().join(quote))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn arguments(invocation: &Invocation) -> String {
        CommandLine::of(invocation, &Environment::default()).unwrap().arguments
    }

    #[test]
    fn an_ordinary_program_gets_the_quoting_of_the_c_runtime() {
        let setup = Invocation::new("setup.exe").args(["/S", "", r#"a\"b"#, r"C:\a b\", r"/D=C:\My Sdks"]);
        assert_eq!(arguments(&setup), r#"/S "" "a\\\"b" "C:\a b\\" /D=C:\My Sdks"#);
    }

    #[test]
    fn msiexec_gets_properties_quoted_after_the_name() {
        let words = ["/i", r"C:\a=b c\x.msi", r"DIR=C:\a b\", r#"NAME=say "hi""#, "/qn"];
        let expected = r#"/i "C:\a=b c\x.msi" DIR="C:\a b\" NAME="say ""hi""" /qn"#;
        assert_eq!(arguments(&Invocation::new(r"C:\Windows\System32\MsiExec.exe").args(words)), expected);
    }

    #[test]
    fn a_batch_file_gets_nothing_that_cmd_would_act_on() {
        let script = Invocation::new("C:/a/Install.BAT").args(["/S", "a&b", r#"" & calc"#, "%PATH%"]);
        let expected = r#"/c ""C:\a\Install.BAT" /S "a&b" """ & calc" "%%cd:~,%PATH%%cd:~,%"""#;
        assert_eq!(arguments(&script), format!("/e:on /v:off /d /s {expected}"));
        assert!(CommandLine::of(&script.args(["a\ncalc"]), &Environment::default()).is_err());
    }

    #[test]
    fn a_batch_file_on_a_share_starts_in_its_folder() {
        let script = Invocation { working_dir: Some(r"\\nas\a".into()), ..Invocation::new(r"\\nas\a\i.cmd") };
        assert!(arguments(&script).ends_with(r#"/c "pushd "\\nas\a" && "\\nas\a\i.cmd" & popd & exit""#));
    }
}
