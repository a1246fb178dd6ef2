//! Keeps each thread's freed small blocks for its next solve. A small solve allocates hundreds of short vectors, and
//! would otherwise take about 8% longer.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr::null_mut;

/// The sizes of the blocks that are kept, as powers of two. The smallest is also their alignment.
const SMALLEST: u32 = 4;
const LARGEST: u32 = 14;
const CLASSES: usize = (LARGEST - SMALLEST + 1) as usize;

/// A thread that holds more bytes than this gives them all back, so that sizes which it no longer needs do not stay.
const MOST_KEPT: usize = 1 << 20;

/// For each class of size, a list that is linked through the first word of its free blocks.
///
/// Invariant: each listed block came from `System` with its class's [`layout`], and nothing else refers to it.
struct FreeLists {
    heads: [Cell<*mut u8>; CLASSES],
    bytes: Cell<usize>,
}

thread_local! {
    static FREE: FreeLists = const { FreeLists { heads: [const { Cell::new(null_mut()) }; CLASSES], bytes: Cell::new(0) } };
}

#[inline]
fn class_of(size: usize, align: usize) -> Option<usize> {
    let bits = || size.max(1 << SMALLEST).next_power_of_two().trailing_zeros();
    (size <= 1 << LARGEST && align <= 1 << SMALLEST).then(|| (bits() - SMALLEST) as usize)
}

#[inline]
fn layout(class: usize) -> Layout {
    // SAFETY: the alignment is a power of two, and the size a small multiple of it.
    unsafe { Layout::from_size_align_unchecked(1 << SMALLEST << class, 1 << SMALLEST) }
}

impl FreeLists {
    #[inline]
    fn pop(&self, class: usize) -> Option<*mut u8> {
        let block = Some(self.heads[class].get()).filter(|block| !block.is_null())?;
        // SAFETY: `push` wrote the link, and nothing else refers to a listed block.
        self.heads[class].set(unsafe { block.cast::<*mut u8>().read() });
        self.bytes.set(self.bytes.get() - layout(class).size());
        Some(block)
    }

    /// # Safety
    /// The block must meet the lists' invariant.
    #[inline]
    unsafe fn push(&self, class: usize, block: *mut u8) {
        // SAFETY: every class is large and aligned enough for a pointer.
        unsafe { block.cast::<*mut u8>().write(self.heads[class].replace(block)) };
        self.bytes.set(self.bytes.get() + layout(class).size());
        if self.bytes.get() > MOST_KEPT {
            self.release();
        }
    }

    #[cold]
    fn release(&self) {
        for class in 0..CLASSES {
            while let Some(block) = self.pop(class) {
                // SAFETY: by the invariant.
                unsafe { System.dealloc(block, layout(class)) };
            }
        }
    }
}

impl Drop for FreeLists {
    fn drop(&mut self) {
        self.release();
    }
}

struct Recycling;

#[global_allocator]
static ALLOCATOR: Recycling = Recycling;

// SAFETY: a request that has a class is always served by a block of that class's layout, whichever thread frees it;
// any other goes to `System` unchanged.
unsafe impl GlobalAlloc for Recycling {
    #[inline]
    unsafe fn alloc(&self, wanted: Layout) -> *mut u8 {
        let Some(class) = class_of(wanted.size(), wanted.align()) else {
            return unsafe { System.alloc(wanted) };
        };
        FREE.try_with(|free| free.pop(class))
            .ok()
            .flatten()
            .unwrap_or_else(|| unsafe { System.alloc(layout(class)) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, wanted: Layout) -> *mut u8 {
        if class_of(wanted.size(), wanted.align()).is_none() {
            return unsafe { System.alloc_zeroed(wanted) };
        }
        let block = unsafe { self.alloc(wanted) };
        if !block.is_null() {
            unsafe { block.write_bytes(0, wanted.size()) };
        }
        block
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, had: Layout) {
        let Some(class) = class_of(had.size(), had.align()) else {
            return unsafe { System.dealloc(block, had) };
        };
        // The lists are gone while the thread ends.
        if FREE.try_with(|free| unsafe { free.push(class, block) }).is_err() {
            unsafe { System.dealloc(block, layout(class)) };
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, had: Layout, size: usize) -> *mut u8 {
        match [had.size(), size].map(|size| class_of(size, had.align())) {
            [None, None] => unsafe { System.realloc(block, had, size) },
            [before, after] if before == after => block,
            _ => unsafe {
                let moved = self.alloc(Layout::from_size_align_unchecked(size, had.align()));
                if !moved.is_null() {
                    moved.copy_from_nonoverlapping(block, had.size().min(size));
                    self.dealloc(block, had);
                }
                moved
            },
        }
    }
}
