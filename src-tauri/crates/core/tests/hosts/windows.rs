use std::io;

use turnkey_host::Os;

use crate::studio::{Studio, error_code, exits};

#[test]
fn an_installer_that_starts_is_not_elevated() {
    let studio = Studio::new(Os::Win64, |_, _, _| exits(0));
    studio.offer("Kit", "1.0.0", "Setup.exe", "");
    assert_eq!(error_code(&studio.install("Kit")), None);
    assert_eq!((studio.ran("Setup.exe").len(), studio.ran("runas").len()), (1, 0));
}

#[test]
fn an_installer_that_demands_elevation_gets_it_and_the_prompt_can_be_refused() {
    for (answer, expected) in [(0, None), (1223, Some("installer-declined"))] {
        let studio = Studio::new(Os::Win64, move |line, _, _| match line.contains("runas") {
            true => exits(answer),
            false => Err(io::Error::from_raw_os_error(740)),
        });
        studio.offer("Kit", "1.0.0", "Setup.exe", "");
        assert_eq!(error_code(&studio.install("Kit")).as_deref(), expected);
        assert_eq!(studio.ran("runas").len(), 1);
    }
}

#[test]
fn elevate_asks_at_once_and_keeps_the_arguments_and_variables() {
    let studio = Studio::new(Os::Win64, |_, invocation, _| {
        let script = invocation.env[0].1.to_str().unwrap();
        assert!(script.contains(r#"Kit.msi /qn OWNER="Ann O''Neil"'"#), "{script}");
        assert!(script.contains("$env:TURNKEY_VERSION = '1.0.0'"), "{script}");
        exits(0)
    });
    let installer = r#"<Installer Elevate="true" Arguments="/qn OWNER=&quot;Ann O'Neil&quot;">Kit.msi</Installer>"#;
    studio.offer("Kit", "1.0.0", "Kit.msi", installer);
    assert_eq!(error_code(&studio.install("Kit")), None);
    assert_eq!((studio.ran("").len(), studio.ran("runas").len()), (1, 1));
}

#[test]
fn a_powershell_script_is_run_as_a_file_and_never_as_a_command() {
    let studio = Studio::new(Os::Win64, |_, _, _| exits(0));
    studio.offer("Kit", "1.0.0", "Kit.ps1", r#"<Installer Arguments="a;b">Kit.ps1</Installer>"#);
    assert_eq!(error_code(&studio.install("Kit")), None);
    let line = &studio.ran("powershell.exe")[0];
    assert!(line.contains("-ExecutionPolicy Bypass -File ") && line.ends_with("Kit.ps1 a;b"), "{line}");
}
