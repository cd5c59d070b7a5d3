//! truemul as a DuckDB extension: exact products, formulas and their sums.
//!
//! This is only glue. It hands DuckDB's types, vectors and states to truemul's C API as they are.

#[macro_use]
mod duckdb;
mod aggregates;
mod arguments;
mod scalars;
mod signatures;
mod truemul;

use duckdb::{guarded, Error};
use libduckdb_sys::v2::*;
use signatures::*;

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
        scalars::register::<EXACT_MULTIPLY>(input.extension, factory)?;
        scalars::register::<EXACT_FORMULA>(input.extension, factory)?;
        aggregates::register::<SUM_OF_PRODUCTS>(input.extension, factory)?;
        aggregates::register::<WEIGHTED_MEAN>(input.extension, factory)?;
        aggregates::register::<EXACT_SUM>(input.extension, factory)
    });
}
