//! A runner: for each line `task <tab> path <tab> threads`, it prints `seconds <tab> result`.

use std::error::Error;
use std::fs::{self, File};
use std::hint::black_box;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::thread;
use std::time::Instant;

use xxhash_rust::xxh32::xxh32;

type Outcome = Result<String, Box<dyn Error>>;

const BITS: u32 = 256;

fn main() -> Result<(), Box<dyn Error>> {
    let mut loaded = (String::new(), Vec::new());
    for line in io::stdin().lines() {
        let line = line?;
        let [task, path, threads] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("malformed request: {line}").into());
        };
        let threads: usize = threads.parse()?;
        if !["sum", "limit"].contains(&task) && loaded.0 != path {
            loaded = (path.into(), fs::read(path)?);
        }
        let bytes = &loaded.1[..];
        let text = if ["text", "files"].contains(&task) { str::from_utf8(bytes)? } else { "" };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;

        let start = Instant::now();
        let result = match task {
            "sum" => sum(path)?,
            "files" => text.lines().map(sum).collect::<Result<Vec<_>, _>>()?.join(","),
            "data" => iscc_lib::gen_data_code_v0(bytes, BITS)?.iscc,
            "text" => iscc_lib::gen_text_code_v0(text, BITS)?.iscc,
            "instance" if threads == 1 => format!("1e20{}", blake3::hash(bytes)),
            "instance" => {
                let hash = pool.install(|| blake3::Hasher::new().update_rayon(bytes).finalize());
                format!("1e20{hash}")
            }
            "limit" => limit(path, threads as u64)?,
            _ => return Err(format!("unknown task: {task}").into()),
        };
        println!("{}\t{result}", start.elapsed().as_secs_f64());
    }
    Ok(())
}

fn sum(path: &str) -> Outcome {
    Ok(iscc_lib::gen_sum_code_v0(Path::new(path), BITS, true, false)?.iscc)
}

/// Only reads the file and runs XXH32 and BLAKE3 over it: no chunking, MinHash or ordering.
fn limit(path: &str, threads: u64) -> Outcome {
    let share = fs::metadata(path)?.len() / threads;
    let hash_share = |index: u64| -> io::Result<()> {
        let mut file = File::open(path)?;
        file.seek(SeekFrom::Start(index * share))?;
        let mut block = vec![0; 512 * 1024];
        for _ in 0..share / block.len() as u64 {
            file.read_exact(&mut block)?;
            black_box(blake3::hash(&block));
            black_box(block.chunks(1024).fold(0, |all, chunk| all ^ xxh32(chunk, 0)));
        }
        Ok(())
    };
    thread::scope(|scope| {
        let workers: Vec<_> =
            (0..threads).map(|index| scope.spawn(move || hash_share(index))).collect();
        workers.into_iter().try_for_each(|worker| worker.join().expect("a worker panicked"))
    })?;
    Ok(String::new())
}
