use std::{collections::BTreeMap, ffi::OsString, fmt, path::PathBuf};

/// Environment variables. An empty value counts as unset, as it does for the engine.
#[derive(Clone, Default)]
pub struct Environment {
    values: BTreeMap<String, OsString>,
    ignores_case: bool,
}

impl Environment {
    pub fn new(ignores_case: bool) -> Self {
        Self { values: BTreeMap::new(), ignores_case }
    }

    pub fn current() -> Self {
        let values = std::env::vars_os().filter_map(|(name, value)| Some((name.into_string().ok()?, value))).collect();
        Self { values, ignores_case: cfg!(windows) }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        if self.ignores_case { self.get_ignoring_case(name) } else { self.get_exactly(name) }
    }

    /// The exact spelling wins where a Unix environment has several.
    pub fn get_ignoring_case(&self, name: &str) -> Option<&str> {
        self.get_exactly(name).or_else(|| {
            self.values.keys().filter(|key| key.eq_ignore_ascii_case(name)).find_map(|key| self.get_exactly(key))
        })
    }

    fn get_exactly(&self, name: &str) -> Option<&str> {
        self.values.get(name)?.to_str().filter(|value| !value.is_empty())
    }

    /// A variable that names a folder. People put quotes into these, and the engine removes them.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        let value = self.get(name)?.replace('"', "");
        (!value.trim().is_empty()).then(|| value.trim().into())
    }

    pub fn set(&mut self, name: &str, value: impl Into<OsString>) {
        self.remove(name);
        self.values.insert(name.to_owned(), value.into());
    }

    pub fn remove(&mut self, name: &str) {
        let ignores_case = self.ignores_case;
        self.values.retain(|key, _| !(key == name || ignores_case && key.eq_ignore_ascii_case(name)));
    }

    pub fn iter(&self) -> impl Iterator<Item = (&String, &OsString)> {
        self.values.iter()
    }
}

/// Names only: the values may be secrets.
impl fmt::Debug for Environment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.values.keys()).finish()
    }
}
