//! An allocator under which freed arrays do not count against a budget.
#![expect(unsafe_code, reason = "an allocator")]

use std::alloc::{GlobalAlloc, Layout, System};

/// Above a batch of updates, so that reading maps nothing. Half of it saved at most 3 MiB more.
const LEAST_MAPPED: usize = 2 << 20;
const LEAST_PAGE: usize = 4096;

/// A global allocator that gives each large array back to the system when it is freed.
///
/// Once glibc's has freed a large array, it serves those of up to 32 MiB from heaps that seldom
/// shrink, one for each thread. That can hold tens of MiB beyond a budget. On other systems than
/// Linux this is [`System`].
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: pipeline::Allocator = pipeline::Allocator;
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Allocator;

// SAFETY: a block's layout tells whether it is a mapping or the system's, and each call keeps that so.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that the system needs.
        if is_mapped(layout) { pages::map(layout.size()) } else { unsafe { System.alloc(layout) } }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if is_mapped(layout) {
            return pages::map(layout.size());
        }
        // SAFETY: as for `alloc`.
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block goes back to where this layout was served from.
        unsafe {
            if is_mapped(layout) {
                pages::unmap(block, layout.size());
            } else {
                System.dealloc(block, layout);
            }
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises a live block of `layout`, and a size that is valid at its
        // alignment. A new block is distinct from it, and the bytes copied fit both.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(size, layout.align());
            match (is_mapped(layout), is_mapped(wanted)) {
                (false, false) => System.realloc(block, layout, size),
                (true, true) => pages::remap(block, layout.size(), size),
                _ => {
                    let moved = self.alloc(wanted);
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

#[inline]
fn is_mapped(layout: Layout) -> bool {
    layout.size() >= LEAST_MAPPED && layout.align() <= LEAST_PAGE
}

/// Zeroed pages straight from the kernel. A refusal gives a null pointer.
mod pages {
    use std::ptr::null_mut;

    use rustix::mm::{MapFlags, MremapFlags, ProtFlags, mmap_anonymous, mremap, munmap};

    pub(super) fn map(size: usize) -> *mut u8 {
        let access = ProtFlags::READ | ProtFlags::WRITE;
        // SAFETY: the kernel chooses the address, so nothing is replaced.
        let mapped = unsafe { mmap_anonymous(null_mut(), size, access, MapFlags::PRIVATE) };
        mapped.unwrap_or(null_mut()).cast()
    }

    /// `block` must be a mapping of `old` bytes, and is gone unless this fails.
    pub(super) unsafe fn remap(block: *mut u8, old: usize, new: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        let moved = unsafe { mremap(block.cast(), old, new, MremapFlags::MAYMOVE) };
        moved.unwrap_or(null_mut()).cast()
    }

    /// `block` must be a mapping of `size` bytes that is not used again.
    pub(super) unsafe fn unmap(block: *mut u8, size: usize) {
        // SAFETY: the caller's promise. A failure can only leak it.
        let _ = unsafe { munmap(block.cast(), size) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_keeps_its_bytes_and_alignment_through_every_kind_of_resizing() {
        let sizes = [100, LEAST_MAPPED - 1, LEAST_MAPPED, 9 << 20 | 1, LEAST_MAPPED + 7, 5000, 64];
        let byte = |at: usize| (at % 251) as u8;
        for align in [1, 64, LEAST_PAGE, 1 << 20] {
            let mut layout = Layout::from_size_align(3 << 20, align).unwrap();
            // SAFETY: the block is used within its latest layout, and read only where written.
            unsafe {
                let mut block = Allocator.alloc_zeroed(layout);
                assert!((0..layout.size()).all(|at| *block.add(at) == 0));
                for size in sizes {
                    (0..layout.size()).for_each(|at| block.add(at).write(byte(at)));
                    block = Allocator.realloc(block, layout, size);
                    assert!(!block.is_null() && block.addr().is_multiple_of(align));
                    assert!((0..size.min(layout.size())).all(|at| *block.add(at) == byte(at)));
                    layout = Layout::from_size_align(size, align).unwrap();
                }
                Allocator.dealloc(block, layout);
            }
        }
    }

    #[test]
    fn a_refusal_is_a_null_pointer() {
        let layout = Layout::from_size_align(isize::MAX as usize, 1).unwrap();
        // SAFETY: the size is not zero.
        assert!(unsafe { Allocator.alloc(layout) }.is_null());
    }
}
