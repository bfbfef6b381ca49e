//! The Rust side of `calls.py`: times the library's own calls on the archive that is named.
//!
//! Each line of the input is a step, a tab and a query. The answer is a line with the seconds that
//! the step took, and the count.

use std::error::Error;
use std::hint::black_box;
use std::io::stdin;
use std::time::Instant;

use boghum::{Archive, Pattern};

/// As in the package.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// As in `calls.py`.
const REPEATS: usize = 9;

fn call(archive: &Archive, step: &str, query: &str) -> boghum::Result<u64> {
    if step == "grep" {
        return archive.grep(&Pattern::literal(query)?)?.count();
    }
    let search = archive.search(&query.parse()?)?;
    if step != "count" {
        for hit in black_box(search.top(10)?) {
            if step == "everything" {
                black_box(hit.ranges());
            }
        }
    }
    Ok(search.count())
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("name an archive")?;
    let archive = Archive::open(path)?.with_threads(1);
    for line in stdin().lines() {
        let line = line?;
        let (step, query) = line.split_once('\t').ok_or("a line has no tab")?;
        let mut seconds = Vec::new();
        let mut count = 0;
        for _ in 0..REPEATS {
            let start = Instant::now();
            count = call(&archive, step, query)?;
            seconds.push(start.elapsed().as_secs_f64());
        }
        seconds.sort_by(f64::total_cmp);
        println!("{} {count}", seconds[REPEATS / 2]);
    }
    Ok(())
}
