fn main() {
    // The front end is embedded at compile time, so a new build of it has to reach the binary.
    println!("cargo::rerun-if-changed=../ui/dist");
    if !std::path::Path::new("../ui/dist").is_dir() {
        println!("cargo::error=the front end is not built; run `npm install`, then `npx vite build ui`");
        return;
    }
    tauri_build::build();
}
