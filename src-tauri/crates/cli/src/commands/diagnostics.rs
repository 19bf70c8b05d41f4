use turnkey_core::Error;

use crate::{
    context::Context,
    output::{Report, printable},
};

pub fn run(context: &Context) -> Result<Report, Error> {
    let report = context.session_with_any_engine()?.support_report();
    Ok(Report::new(report.lines().map(printable).collect::<Vec<_>>().join("\n")).field("report", &report))
}
