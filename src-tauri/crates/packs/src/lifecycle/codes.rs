//! The values that Unreal's GooglePAD plugin reports, with its numbers. Each prints as its name without `AssetPack_`.

use serde::Serialize;
use ts_rs::TS;
use turnkey_host::Problem;

macro_rules! codes {
    ($($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $value:ident,)* })*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
        #[serde(rename_all = "SCREAMING_SNAKE_CASE")]
        pub enum $name {
            $($(#[$note])* $value,)*
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.serialize(f)
            }
        }
    )*};
}

codes! {
    #[must_use]
    ErrorCode {
        NoError,
        /// No pack at all is offered for this build.
        AppUnavailable,
        Unavailable,
        InvalidRequest,
        DownloadNotFound,
        /// Only Google Play gives this.
        ApiNotAvailable,
        NetworkError,
        AccessDenied,
        InsufficientStorage,
        /// Only Google Play gives this.
        PlayStoreNotFound,
        NetworkUnrestricted,
        InternalError,
        InitializationNeeded,
        InitializationFailed,
    }
    DownloadStatus {
        Unknown,
        DownloadPending,
        Downloading,
        Transferring,
        DownloadCompleted,
        DownloadFailed,
        DownloadCanceled,
        WaitingForWifi,
        NotInstalled,
        InfoPending,
        InfoFailed,
        RemovalPending,
        RemovalFailed,
    }
    StorageMethod {
        StorageFiles,
        /// Only Google Play gives this.
        StorageApk,
        StorageUnknown,
        StorageNotInstalled,
    }
    Confirmation {
        ConfirmUnknown,
        ConfirmPending,
        ConfirmUserApproved,
        ConfirmUserCanceled,
    }
}

impl DownloadStatus {
    /// Whether it will change with nothing more being asked or answered.
    pub fn is_busy(self) -> bool {
        matches!(
            self,
            Self::DownloadPending | Self::Downloading | Self::Transferring | Self::InfoPending | Self::RemovalPending
        )
    }
}

impl ErrorCode {
    /// What Play would have said of a failure of ours.
    pub(super) fn of(problem: &Problem) -> Self {
        match &*problem.code {
            "disk-full" => Self::InsufficientStorage,
            "not-found" | "drive-not-found" | "drive-dangling-shortcut" | "p4-no-such-depot" => Self::Unavailable,
            "access-denied"
            | "web-page"
            | "drive-forbidden"
            | "p4-no-permission"
            | "p4-not-logged-in"
            | "p4-ticket-expired"
            | "p4-untrusted"
            | "p4-fingerprint-changed" => Self::AccessDenied,
            code if code.starts_with("google-") => Self::AccessDenied,
            "unreachable"
            | "offline"
            | "stalled"
            | "connection-dropped"
            | "server-error"
            | "http-error"
            | "rate-limited"
            | "drive-quota-exceeded"
            | "untrusted-certificate"
            | "share-not-mounted" => Self::NetworkError,
            _ => Self::InternalError,
        }
    }
}
