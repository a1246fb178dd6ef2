//! Native objects that JavaScript holds by number and frees by a call.
//!
//! A wrapped object would linger until a full collection and a turn of the event loop, and a busy
//! service's memory would creep. Each JavaScript thread has its own tables, which end with it.

use std::collections::HashMap;

pub struct Handles<T> {
    last: u32,
    objects: HashMap<u32, T>,
}

impl<T> Default for Handles<T> {
    fn default() -> Self {
        Self { last: 0, objects: HashMap::new() }
    }
}

impl<T> Handles<T> {
    pub fn insert(&mut self, object: T) -> u32 {
        loop {
            self.last = self.last.wrapping_add(1);
            if !self.objects.contains_key(&self.last) {
                self.objects.insert(self.last, object);
                return self.last;
            }
        }
    }

    pub fn get(&mut self, handle: u32) -> &mut T {
        self.objects.get_mut(&handle).expect("a handle is not used once it is freed")
    }

    pub fn remove(&mut self, handle: u32) -> Option<T> {
        self.objects.remove(&handle)
    }
}
