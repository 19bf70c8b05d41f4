//! Running the user's `p4`.

use std::{ops::ControlFlow, time::Duration};

use turnkey_host::{Control, Invocation, ProcessError, Stream, locked};

use super::{
    Perforce, PerforceError,
    error::{SERVER, classify, is_denial},
    marshal::{Decoder, Record},
};
use crate::{NetworkFault, ProviderError};

#[derive(Clone, Copy, Default)]
pub(super) struct Call<'a> {
    pub words: &'a [&'a str],
    /// Passed on standard input, so that no number or length of them is too much for a command line.
    pub files: &'a [String],
    pub workspace: Option<&'a str>,
    /// A transfer to disk says nothing while a large file moves.
    pub may_be_silent: bool,
}

impl Perforce {
    pub(super) fn query(&self, words: &[&str], control: &Control) -> Result<Vec<Record>, ProviderError> {
        self.collect(Call { words, ..Call::default() }, control)
    }

    /// The `stat` records of a call.
    pub(super) fn collect(&self, call: Call<'_>, control: &Control) -> Result<Vec<Record>, ProviderError> {
        let mut records = Vec::new();
        self.run(call, control, &mut |record| {
            records.extend(Some(record).filter(|record| record.is("stat")));
            ControlFlow::Continue(())
        })?;
        Ok(records)
    }

    /// Passes on every record that is not an error. "No such file" is no error here: it gives no records.
    pub(super) fn run(
        &self,
        call: Call<'_>,
        control: &Control,
        sink: &mut dyn FnMut(Record) -> ControlFlow<()>,
    ) -> Result<(), ProviderError> {
        match self.run_once(call, control, sink) {
            Err(ProviderError::Perforce(PerforceError::Charset { needed, .. })) => {
                *locked(&self.charset) = Some(needed);
                self.run_once(call, control, sink)
            }
            result => result,
        }
    }

    fn run_once(
        &self,
        call: Call<'_>,
        control: &Control,
        sink: &mut dyn FnMut(Record) -> ControlFlow<()>,
    ) -> Result<(), ProviderError> {
        let mut invocation = self.invocation()?.args(["-G"]).args(call.workspace.iter().flat_map(|name| ["-c", name]));
        if !call.files.is_empty() {
            invocation =
                Invocation { input: (call.files.join("\n") + "\n").into_bytes(), ..invocation.args(["-x", "-"]) };
        }
        invocation.time_limit.take_if(|_| call.may_be_silent);

        let stop = control.child();
        let (mut decoder, mut prose, mut failure, mut denial, mut has_answer) =
            (Decoder::default(), Vec::new(), None, None, false);
        let ended =
            self.machine.processes.run(&invocation.args(call.words), &self.machine.env, &stop, &mut |stream, bytes| {
                if stream == Stream::Stderr {
                    return prose.extend_from_slice(bytes);
                }
                let records = decoder.feed(bytes).inspect_err(|error| {
                    failure = Some(PerforceError::Other(error.to_string()).into());
                    stop.cancel();
                });
                for record in records.into_iter().flatten().take_while(|_| !stop.is_cancelled()) {
                    let message = || record.text("data").unwrap_or_default();
                    match (record.is("error"), record.number("severity").unwrap_or(3)) {
                        (true, 3..) => drop(failure.get_or_insert_with(|| classify(&message()))),
                        (true, _) => denial = denial.take().or(Some(message()).filter(|message| is_denial(message))),
                        (false, _) => {
                            has_answer = true;
                            if sink(record).is_break() {
                                stop.cancel();
                            }
                        }
                    }
                }
            });
        control.checkpoint()?;
        let dropped = |reason: String| Err(ProviderError::network(SERVER, NetworkFault::Dropped(reason)));
        match (failure, ended) {
            (Some(failure), _) => Err(failure),
            (None, Err(ProcessError::Cancelled(_))) => Ok(()),
            (None, Err(error)) => Err(process_failure(error)),
            (None, Ok(1..)) if !prose.is_empty() => Err(classify(&String::from_utf8_lossy(&prose))),
            (None, Ok(code)) if code != 0 || decoder.is_mid_record() => {
                dropped(format!("p4 ended early, with exit code {code}"))
            }
            // A search of a whole depot passes over what is closed to this user; a file asked for by name must come.
            (None, Ok(_)) => {
                denial.filter(|_| !has_answer || !call.files.is_empty()).map_or(Ok(()), |denial| Err(classify(&denial)))
            }
        }
    }

    /// For the commands that read their input as text, which they would not under `-G`.
    pub(super) fn run_plain(&self, words: &[&str], input: &str, control: &Control) -> Result<(), ProviderError> {
        let invocation = Invocation { input: input.into(), ..self.invocation()?.args(words) };
        match self.machine.capture(&invocation, control).map_err(process_failure)? {
            output if output.code == 0 => Ok(()),
            output => Err(classify(if output.stderr.trim().is_empty() { &output.stdout } else { &output.stderr })),
        }
    }

    /// `p4` with the connection's flags. They beat every other way of setting these, whose order is disputed.
    fn invocation(&self) -> Result<Invocation, PerforceError> {
        let options = self.options.get();
        if let Some(server) = options
            .perforce_server
            .as_ref()
            .filter(|server| ["rsh:", "jsh:"].iter().any(|start| server.to_lowercase().contains(start)))
        {
            return Err(PerforceError::UnsafeServer(server.clone()));
        }
        let flags = [
            ("-p", options.perforce_server),
            ("-u", options.perforce_user),
            ("-C", locked(&self.charset).map(str::to_owned)),
        ];
        let flags = flags.into_iter().filter_map(|(flag, value)| Some([flag.to_owned(), value?])).flatten();
        let invocation = Invocation::new(self.machine.find_p4().ok_or(PerforceError::NotInstalled)?).args(flags);
        // A server may think for a while before the first line of a large query.
        let limit = options.stall.saturating_mul(2).max(Duration::from_millis(1));
        Ok(Invocation {
            working_dir: Some(self.machine.working_dir.clone()),
            output_restarts_limit: true,
            ..invocation.within(limit)
        })
    }
}

fn process_failure(error: ProcessError) -> ProviderError {
    match error {
        ProcessError::TimedOut { limit, .. } => ProviderError::network(SERVER, NetworkFault::Stalled(limit)),
        ProcessError::Cancelled(cancelled) => cancelled.into(),
        ProcessError::Start { .. } => PerforceError::Other(error.to_string()).into(),
    }
}
