//! The Hamming structures. A method with a `job` runs off the event loop if it is given one.

mod bloom;
mod convert;
mod index;
mod lsh;
mod multi_index;
mod settings;

use iscc_kit_hamming::distance_matrix;
use napi::bindgen_prelude::*;
use napi_derive::napi;

use self::convert::{Later, run};
use crate::asynchronous::Job;
use crate::convert::Bytes;
use crate::upload::Upload;

#[napi]
pub fn limit_table_memory(bytes: f64) {
    iscc_kit_hamming::limit_table_memory(bytes as usize);
}

/// `values` are doubles, row by row. The result is the triangle below the diagonal, in 32 bits each.
#[napi(catch_unwind, ts_return_type = "Buffer | Promise<Buffer>")]
pub fn hamming_matrix<'env>(
    env: &'env Env,
    job: Option<&Job>,
    values: Either<&[u8], &mut Upload>,
    columns: u32,
    threshold: f64,
) -> Result<Later<'env, Bytes>> {
    run(env, job, [values], move |[values], work| {
        let values: Vec<f64> =
            values.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
        Ok(Bytes(
            bytemuck::cast_slice(&distance_matrix(&values, columns as usize, threshold, work)?)
                .into(),
        ))
    })
}
