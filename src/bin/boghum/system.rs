//! The few calls to the operating system that the standard library lacks. Where a system lacks one
//! too, or refuses it, the command works without it.

#![allow(unsafe_code)]

/// Runs `install`, which sets a handler for the signals that end a program, and leaves ignored those
/// that were so before. That is how `nohup` lets a program outlive its terminal.
#[cfg(unix)]
pub fn keeping_ignored_signals(install: impl FnOnce()) {
    // SAFETY: both structures are plain numbers, every pointer is null or to a live local, and
    // ignoring a signal runs no code.
    unsafe {
        let (mut action, mut blocked) = std::mem::zeroed::<(libc::sigaction, libc::sigset_t)>();
        let mut ignored = vec![libc::SIGHUP, libc::SIGINT, libc::SIGTERM];
        ignored.retain(|&signal| {
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        });
        // Blocked, one that comes while the handler is set waits, and is then discarded.
        libc::sigemptyset(&mut blocked);
        for &signal in &ignored {
            libc::sigaddset(&mut blocked, signal);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, std::ptr::null_mut());
        install();
        for &signal in &ignored {
            libc::signal(signal, libc::SIG_IGN);
        }
    }
}

#[cfg(not(unix))]
pub fn keeping_ignored_signals(install: impl FnOnce()) {
    install();
}

/// Asks that these bytes, which start on a huge page, be given in such pages when they are touched.
pub fn ask_for_huge_pages(_start: *mut u8, _bytes: usize) {
    #[cfg(target_os = "linux")]
    // SAFETY: this advice changes no memory's contents, whatever the range.
    unsafe {
        libc::madvise(_start.cast(), _bytes, libc::MADV_HUGEPAGE);
    }
}

/// From now on this process gets its memory in small pages. Each huge one counts as 2 MiB, however
/// little of it is in use.
pub fn refuse_huge_pages() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes numbers alone, and changes no memory's contents.
    unsafe {
        let (yes, unused): (libc::c_ulong, libc::c_ulong) = (1, 0);
        libc::prctl(libc::PR_SET_THP_DISABLE, yes, unused, unused, unused);
    }
}

/// If standard output is a pipe, lets it hold a megabyte. The usual 64 KiB make the writer and the
/// reader wait for each other thousands of times a second.
pub fn widen_output_pipe() {
    #[cfg(target_os = "linux")]
    // SAFETY: the call takes numbers alone, and fails on anything but a pipe.
    unsafe {
        libc::fcntl(libc::STDOUT_FILENO, libc::F_SETPIPE_SZ, 1 << 20);
    }
}

/// Ends the program without the libraries' own clean-up, in which mimalloc gives its memory back
/// piece by piece. The system takes it all at once.
pub fn exit(status: u8) -> ! {
    // Each command has flushed its output, and has reported it if that failed.
    let _ = std::io::Write::flush(&mut std::io::stdout());
    #[cfg(unix)]
    // SAFETY: it never returns, so nothing can see what it leaves undone.
    unsafe {
        libc::_exit(status.into())
    }
    #[cfg(not(unix))]
    std::process::exit(status.into())
}
