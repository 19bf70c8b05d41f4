//! The window's dealings with the desktop: closing, drops, a second launch, the taskbar and notifications.

use std::{
    path::{Path, PathBuf},
    sync::Mutex,
};

use serde::Serialize;
use tauri::{
    AppHandle, DragDropEvent, Manager, State, Window, WindowEvent,
    ipc::Channel,
    menu::{MenuItem, MenuItemKind},
    window::{ProgressBarState, ProgressBarStatus},
};
use tauri_plugin_notification::NotificationExt;
use ts_rs::TS;
use turnkey_host::locked;

use super::{blocking, jobs::Jobs};
use crate::error::Error;

#[derive(Clone, Serialize, TS)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum DesktopNews {
    /// The window was not closed, because work is running.
    CloseRefused,
    Dragging {
        over: bool,
    },
    /// A file or folder was dropped, or named at a launch.
    Open {
        path: PathBuf,
    },
}

#[derive(Default)]
pub struct Listener(Mutex<Option<Channel<DesktopNews>>>);

impl Listener {
    fn tell(&self, news: DesktopNews) {
        // Sending fails only once the window is gone.
        locked(&self.0).as_ref().inspect(|channel| drop(channel.send(news)));
    }
}

pub fn on_window_event(window: &Window, event: &WindowEvent) {
    let listener = window.state::<Listener>();
    match event {
        WindowEvent::CloseRequested { api, .. } if window.state::<Jobs>().is_running() => {
            api.prevent_close();
            listener.tell(DesktopNews::CloseRefused);
        }
        WindowEvent::DragDrop(DragDropEvent::Enter { .. }) => listener.tell(DesktopNews::Dragging { over: true }),
        WindowEvent::DragDrop(DragDropEvent::Leave) => listener.tell(DesktopNews::Dragging { over: false }),
        WindowEvent::DragDrop(DragDropEvent::Drop { paths, .. }) => {
            listener.tell(DesktopNews::Dragging { over: false });
            paths.first().inspect(|&path| listener.tell(DesktopNews::Open { path: path.clone() }));
        }
        _ => {}
    }
}

/// Only a Mac has a menu. Its Quit would end the app without a word, so it is replaced by one that closes the window.
pub fn ask_before_quitting(app: &AppHandle) -> tauri::Result<()> {
    const QUIT: &str = "quit";
    let Some(MenuItemKind::Submenu(own)) = app.menu().and_then(|menu| menu.items().ok()?.into_iter().next()) else {
        return Ok(());
    };
    own.remove_at(own.items()?.len().saturating_sub(1))?;
    own.append(&MenuItem::with_id(app, QUIT, "Quit Turnkey", true, Some("CmdOrCtrl+Q"))?)?;
    app.on_menu_event(|app, event| {
        // It fails only if the window is going already.
        app.get_webview_window("main").filter(|_| event.id() == QUIT).inspect(|window| drop(window.close()));
    });
    Ok(())
}

pub fn on_second_launch(app: &AppHandle, arguments: Vec<String>, working_dir: String) {
    if let Some(window) = app.get_webview_window("main") {
        // A desktop may refuse either, and the launch has nobody to tell.
        window.unminimize().and_then(|()| window.set_focus()).ok();
    }
    if let Some(path) = arguments.get(1) {
        app.state::<Listener>().tell(DesktopNews::Open { path: Path::new(&working_dir).join(path) });
    }
}

#[tauri::command]
pub fn watch_desktop(listener: State<'_, Listener>, on_news: Channel<DesktopNews>) {
    let is_first = locked(&listener.0).replace(on_news).is_none();
    if let Some(path) = std::env::args_os().nth(1).and_then(|path| std::path::absolute(path).ok()).filter(|_| is_first)
    {
        listener.tell(DesktopNews::Open { path });
    }
}

#[tauri::command]
pub async fn stop_and_quit(app: AppHandle) -> Result<(), Error> {
    blocking(move || {
        app.state::<Jobs>().stop_all();
        app.exit(0);
        Ok(())
    })
    .await
}

/// `None` takes the bar off the taskbar's button.
#[tauri::command]
pub fn show_progress(window: Window, percent: Option<u64>) -> Result<(), Error> {
    let status = if percent.is_some() { ProgressBarStatus::Normal } else { ProgressBarStatus::None };
    Ok(window.set_progress_bar(ProgressBarState { status: Some(status), progress: percent })?)
}

#[tauri::command]
pub async fn notify(app: AppHandle, title: String, body: String) {
    // Notifications may be turned off, and the Activity page says the same.
    app.notification().builder().title(title).body(body).show().ok();
}
