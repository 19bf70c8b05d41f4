//! A log file for each run of a job.

use std::{
    fs::{self, File},
    io::Write,
    path::PathBuf,
    sync::Arc,
};

use turnkey_host::{Event, Job, Machine, files, secret::Redactor};

const MOST_LOGS: usize = 200;

/// A job whose events have their secrets masked and also go to a log. A log that cannot be written stops nothing.
pub(crate) struct Log {
    pub job: Job,
    pub path: Option<PathBuf>,
    file: Option<Arc<File>>,
}

impl Log {
    pub fn begin(machine: &Machine, subject: &str, redactor: &Redactor, job: &Job) -> Self {
        let folder = &machine.folders.logs;
        let names = files::names_in(folder);
        for old in &names[..names.len().saturating_sub(MOST_LOGS)] {
            let _ = fs::remove_file(folder.join(old));
        }
        let subject: String =
            subject.chars().take(60).map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        let path = folder.join(format!(
            "{}-{subject}-{}.log",
            jiff::Timestamp::now().strftime("%Y%m%d-%H%M%S%.3f"),
            std::process::id()
        ));
        let file = fs::create_dir_all(folder).and_then(|()| File::create(&path)).ok().map(Arc::new);

        let (outer, redactor, sink) = (job.clone(), redactor.clone(), file.clone());
        let job = Job::new(job.control.clone(), move |event| {
            let event = match event {
                Event::Output { line } => Event::Output { line: redactor.masked(line) },
                Event::Warning { diagnostic } => Event::Warning { diagnostic: redactor.diagnostic(diagnostic) },
                Event::Waiting { reason } => Event::Waiting { reason: redactor.masked(reason) },
                other => other,
            };
            match &event {
                Event::Phase { phase, .. } => write(sink.as_deref(), &format!("== {phase:?}")),
                Event::Output { line: text } | Event::Waiting { reason: text } => write(sink.as_deref(), text),
                Event::Warning { diagnostic } => write(sink.as_deref(), &format!("warning: {}", diagnostic.message)),
                Event::Step { label, percent } => write(sink.as_deref(), &format!("== {label} ({percent}%)")),
                Event::Progress { .. } => {}
            }
            outer.send(event);
        });
        Self { job, path: file.is_some().then_some(path), file }
    }

    pub fn note(&self, line: &str) {
        write(self.file.as_deref(), line);
    }
}

fn write(file: Option<&File>, line: &str) {
    if let Some(mut file) = file {
        let _ = file.write_all(format!("{} {line}\n", jiff::Timestamp::now().strftime("%H:%M:%S")).as_bytes());
    }
}
