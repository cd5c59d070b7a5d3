//! The SQL functions, and the parameters that each declares.

use crate::duckdb::{text, Error, Owned};
use libduckdb_sys::v2::DUCKDB_V2_FUNCTION_PARAMETER_KIND::*;
use libduckdb_sys::v2::*;
use std::ptr;

/// A callback knows its function by this number, since an enum cannot be a const parameter.
pub type Function = u8;
pub const EXACT_MULTIPLY: Function = 0;
pub const EXACT_FORMULA: Function = 1;
pub const SUM_OF_PRODUCTS: Function = 2;
pub const WEIGHTED_MEAN: Function = 3;
pub const EXACT_SUM: Function = 4;

pub fn name_of(function: Function) -> &'static str {
    ["exact_multiply", "exact_formula", "sum_of_products", "weighted_mean", "exact_sum"][usize::from(function)]
}

pub fn takes_formula(function: Function) -> bool {
    function == EXACT_FORMULA || function == EXACT_SUM
}

/// A parameter's name and kind, and whether it defaults to NATIVE.
type Parameter = (&'static str, DUCKDB_V2_FUNCTION_PARAMETER_KIND, bool);

fn parameters_of(function: Function) -> [Parameter; 4] {
    let plain = |name| (name, DUCKDB_V2_FUNCTION_PARAMETER_KIND_STANDARD, false);
    let rest = |name| (name, DUCKDB_V2_FUNCTION_PARAMETER_KIND_POSITIONAL_VARIADIC, false);
    let rounding = |kind| ("rounding", kind, true);
    // These aggregates take `places` and `rounding` as extra arguments, and not with defaults. For DISTINCT, DuckDB
    // turns a default into a column too, and if it then binds the plan again that is no longer a constant.
    let aggregate = |a, b| {
        let by_name = ("named_settings", DUCKDB_V2_FUNCTION_PARAMETER_KIND_NAMED_VARIADIC, false);
        [plain(a), plain(b), rest("settings"), by_name]
    };
    match function {
        EXACT_MULTIPLY => {
            [plain("a"), plain("b"), plain("places"), rounding(DUCKDB_V2_FUNCTION_PARAMETER_KIND_STANDARD)]
        }
        SUM_OF_PRODUCTS => aggregate("a", "b"),
        WEIGHTED_MEAN => aggregate("x", "w"),
        _ => [
            plain("formula"),
            plain("places"),
            rest("operands"),
            rounding(DUCKDB_V2_FUNCTION_PARAMETER_KIND_NAMED_ONLY),
        ],
    }
}

/// Every parameter and the result are ANY, so that DuckDB casts nothing and binding decides.
pub unsafe fn declare(
    factory: duckdb_v2_factory_handle,
    signature: duckdb_v2_function_signature_handle,
    function: Function,
) -> Result<(), Error> {
    let any = get!(
        duckdb_v2_factory_create_type_from_id,
        factory,
        DUCKDB_V2_LOGICAL_TYPE_ID::DUCKDB_V2_LOGICAL_TYPE_ID_ANY,
        ptr::null(),
        ptr::null(),
        0
    )?;
    let any = Owned(any, duckdb_v2_logical_type_destroy);
    let native = Owned(get!(duckdb_v2_value_create_varchar, factory, &text("NATIVE"))?, duckdb_v2_value_destroy);
    for (name, kind, has_default) in parameters_of(function) {
        let default = if has_default { native.0 } else { ptr::null_mut() };
        call!(duckdb_v2_function_signature_add_parameter, signature, &text(name), any.0, default, kind)?;
    }
    call!(duckdb_v2_function_signature_set_return_type, signature, any.0)
}
