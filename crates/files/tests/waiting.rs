//! A FIFO is read from its writer's arrival to its end, however slow that writer is.

#![cfg(unix)]

use std::io::{Read, Write};
use std::process::Command;
use std::thread::{sleep, spawn};
use std::time::Duration;

use iscc_kit_files::{Cancellable, open};
use iscc_kit_work::Work;

#[test]
fn a_late_writer_that_pauses_is_read_to_its_end() {
    const PAUSE: Duration = Duration::from_millis(100);
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("fifo");
    assert!(Command::new("mkfifo").arg(&path).status().unwrap().success());
    let (file, work) = (open(&path).unwrap(), Work::new(None));
    spawn(move || {
        sleep(PAUSE);
        let mut fifo = std::fs::File::options().write(true).open(path).unwrap();
        for part in ["one ", "two"] {
            fifo.write_all(part.as_bytes()).unwrap();
            sleep(PAUSE);
        }
    });
    let mut text = String::new();
    Cancellable::new(file, &work).read_to_string(&mut text).unwrap();
    assert_eq!(text, "one two");
}
