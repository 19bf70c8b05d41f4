use turnkey_host::Os;

use super::{Detection, Platform, Probe};
use crate::Version;

pub(super) const VERSION_FORMAT: &str = "9.10 or 2.0.0-rc.1";

/// A platform that Turnkey knows only by name: a console, or a tool that a studio hands out.
#[derive(Debug)]
pub(super) struct Studio(pub String);

impl Platform for Studio {
    fn name(&self) -> &str {
        &self.0
    }

    fn builds_on(&self, _host: Os) -> bool {
        true
    }

    fn version_format(&self) -> &str {
        VERSION_FORMAT
    }

    fn version(&self, text: &str) -> Option<Version> {
        Version::lenient(text)
    }

    fn device_types(&self) -> &str {
        "none"
    }

    fn has_detection(&self) -> bool {
        false
    }

    fn detect(&self, _probe: &Probe<'_>) -> Detection {
        Detection::Missing
    }
}
