//! A vector that several threads may index without checks. The loops that use it do one multiply-add for each index,
//! and their indices were made once, for that vector.

use std::marker::PhantomData;

#[derive(Clone, Copy)]
pub struct Unchecked<'a, T> {
    start: *mut T,
    length: usize,
    borrowed: PhantomData<&'a mut [T]>,
}

// SAFETY: every access is unsafe, and its caller vouches that no other thread writes that entry.
unsafe impl<T: Send> Sync for Unchecked<'_, T> {}

impl<'a, T: Copy> Unchecked<'a, T> {
    /// `length` is above every index that will be used.
    pub fn new(vector: &'a mut [T], length: usize) -> Self {
        Self { start: vector[..length].as_mut_ptr(), length, borrowed: PhantomData }
    }

    /// # Safety
    /// The index is below the length, and no other thread writes this entry meanwhile.
    #[inline(always)]
    pub unsafe fn get(self, index: usize) -> T {
        debug_assert!(index < self.length);
        unsafe { self.start.add(index).read() }
    }

    /// # Safety
    /// The index is below the length, and no other thread uses this entry meanwhile.
    #[inline(always)]
    pub unsafe fn set(self, index: usize, value: T) {
        debug_assert!(index < self.length);
        unsafe { self.start.add(index).write(value) }
    }
}

impl Unchecked<'_, f64> {
    /// # Safety
    /// As for [`set`](Self::set).
    #[inline(always)]
    pub unsafe fn add(self, index: u32, term: f64) {
        unsafe { self.set(index as usize, self.get(index as usize) + term) }
    }
}

/// Runs a statement with `$rows` cut to a length that the compiler knows, where it is short. Its loops then unroll,
/// which leaves one branch to predict.
macro_rules! unrolled {
    ($rows:ident, $body:expr) => {
        unrolled!(@ $rows, $body, 0 1 2 3 4 5 6 7 8 9 10)
    };
    (@ $rows:ident, $body:expr, $($count:literal)*) => {
        match $rows.len() {
            $($count => {
                let $rows = &$rows[..$count];
                $body
            })*
            _ => $body,
        }
    };
}
pub(crate) use unrolled;
