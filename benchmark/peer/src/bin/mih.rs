//! A runner for mih-rs. A task is `range N` or `top N`, and the path's last 64 codes are the queries.

use std::error::Error;
use std::time::Instant;
use std::{fs, io};

const QUERIES: usize = 64;

fn main() -> Result<(), Box<dyn Error>> {
    let mut loaded = None;
    for line in io::stdin().lines() {
        let line = line?;
        let [task, path, _] = line.split('\t').collect::<Vec<_>>()[..] else {
            return Err(format!("malformed request: {line}").into());
        };
        let (index, queries) = match &mut loaded {
            Some(loaded) => loaded,
            None => {
                let bytes = fs::read(path)?;
                let mut codes: Vec<u64> =
                    bytes.as_chunks().0.iter().map(|&code| u64::from_le_bytes(code)).collect();
                let queries = codes.split_off(codes.len() - QUERIES);
                loaded.insert((mih_rs::Index::new(codes)?, queries))
            }
        };
        let (kind, number) = task.split_once(' ').ok_or("malformed task")?;
        let (mut range, mut top, number) =
            (index.range_searcher(), index.topk_searcher(), number.parse()?);

        let start = Instant::now();
        let run = |&query| {
            if kind == "range" {
                range.run(query, number).to_vec()
            } else {
                top.run(query, number).to_vec()
            }
        };
        let found: Vec<Vec<u32>> = queries.iter().map(run).collect();
        let seconds = start.elapsed().as_secs_f64();

        // Among equally near codes it may pick others, so the nearest are compared by distance.
        let codes = index.codes();
        let shown = queries.iter().zip(&found).flat_map(|(query, ids)| {
            let distance = move |id: u32| (codes[id as usize] ^ query).count_ones();
            ids.iter().map(move |&id| if kind == "range" { id } else { distance(id) }.to_string())
        });
        println!("{seconds}\t{}", shown.collect::<Vec<_>>().join(","));
    }
    Ok(())
}
