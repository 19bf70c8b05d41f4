//! The least that a Tauri app can be, for `tests/bench/app.js` to compare the app with.

use tauri::{WebviewUrl, http::Response};

/// The colour of the app's selected row, which the benchmark waits for.
const PAGE: &[u8] = b"<!doctype html><body bgcolor='#f1f2fc'>";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut context = tauri::generate_context!();
    context.config_mut().app.windows[0].url = WebviewUrl::CustomProtocol("empty://localhost".parse()?);
    let builder = tauri::Builder::default().register_uri_scheme_protocol("empty", |_, _| {
        let mut response = Response::new(PAGE);
        response.headers_mut().insert("content-type", tauri::http::HeaderValue::from_static("text/html"));
        response
    });
    Ok(builder.run(context)?)
}
