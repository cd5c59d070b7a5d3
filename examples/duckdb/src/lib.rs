//! truemul as a DuckDB extension: `exact_multiply`, `sum_of_products` and `weighted_mean`.
//!
//! This is only glue. It hands DuckDB's types, vectors and states to truemul's C API as they are.

#[macro_use]
mod duckdb;
mod aggregates;
mod arguments;
mod multiply;
mod truemul;

use duckdb::{guarded, Error};
use libduckdb_sys::v2::*;

/// DuckDB calls this, by the name of the extension's file, when it loads it.
///
/// # Safety
/// `input` must be what DuckDB passes to an extension of its second C API.
#[no_mangle]
pub unsafe extern "C" fn truemul_init_c_api_v2(input: *const duckdb_v2_extension_input) {
    let input = &*input;
    // If DuckDB refuses, it reports that itself.
    if duckdb_rs_extension_api_v2_init(input, "v2.0.0") != Ok(true) {
        return;
    }
    guarded(input.err, || -> Result<(), Error> {
        let factory = get!(duckdb_v2_context_get_factory, input.context)?;
        multiply::register(input.extension, factory)?;
        aggregates::register::<{ truemul::SUM_OF_PRODUCTS }>(input.extension, factory)?;
        aggregates::register::<{ truemul::WEIGHTED_MEAN }>(input.extension, factory)
    });
}
