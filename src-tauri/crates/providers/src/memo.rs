use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Mutex},
};

use turnkey_host::locked;

/// Answers that are worked out once, however many threads ask at the same time. Failures are not kept.
pub(crate) struct Memo<K, V>(Mutex<HashMap<K, Arc<Mutex<Option<V>>>>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get_or<E>(&self, key: K, work: impl FnOnce() -> Result<V, E>) -> Result<V, E> {
        let slot = locked(&self.0).entry(key).or_default().clone();
        let mut slot = locked(&slot);
        match &*slot {
            Some(value) => Ok(value.clone()),
            None => Ok(slot.insert(work()?).clone()),
        }
    }

    pub fn peek(&self, key: &K) -> Option<V> {
        let slot = locked(&self.0).get(key)?.clone();
        locked(&slot).clone()
    }

    pub fn clear(&self) {
        locked(&self.0).clear();
    }
}
