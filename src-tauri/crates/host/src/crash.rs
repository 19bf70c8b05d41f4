//! Lets a test kill the process between any two steps. Release builds have none of it.

/// Marks a step. With `TURNKEY_CRASH_AT=N`, a debug build dies at the Nth one, with no chance to clean up.
pub fn crash_point() {
    #[cfg(debug_assertions)]
    {
        use std::sync::{
            LazyLock,
            atomic::{AtomicU64, Ordering::Relaxed},
        };
        static FATAL: LazyLock<Option<u64>> = LazyLock::new(|| std::env::var("TURNKEY_CRASH_AT").ok()?.parse().ok());
        static PASSED: AtomicU64 = AtomicU64::new(0);
        if *FATAL == Some(PASSED.fetch_add(1, Relaxed) + 1) {
            #[cfg(unix)]
            let _ = rustix::process::kill_process(rustix::process::getpid(), rustix::process::Signal::KILL);
            std::process::abort();
        }
    }
}
