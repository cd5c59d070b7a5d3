//! `exact_multiply` and `exact_formula`: each call is bound once, and run on each vector.

use crate::arguments::{refusal, Arguments, Bound};
use crate::duckdb::{count_values, guarded, output_in, text, Error, ErrorSlot, Owned};
use crate::signatures::{declare, name_of, takes_formula, Function};
use crate::truemul::*;
use libduckdb_sys::v2::DUCKDB_V2_FUNCTION_PROPERTY_KEY::*;
use libduckdb_sys::v2::DUCKDB_V2_FUNCTION_PROPERTY_VALUE::*;
use libduckdb_sys::v2::*;
use std::ptr;

pub unsafe fn register<const FUNCTION: Function>(
    extension: duckdb_v2_extension_handle,
    factory: duckdb_v2_factory_handle,
) -> Result<(), Error> {
    let owned = Owned(get!(duckdb_v2_scalar_function_create, factory)?, duckdb_v2_scalar_function_destroy);
    let function = owned.0;
    call!(duckdb_v2_scalar_function_set_name, function, &text(name_of(FUNCTION)))?;
    declare(factory, get!(duckdb_v2_scalar_function_get_signature, function)?, FUNCTION)?;
    for (key, value) in [
        // Otherwise DuckDB answers NULL for a NULL constant before binding can refuse it.
        (DUCKDB_V2_FUNCTION_PROPERTY_NULL_HANDLING, DUCKDB_V2_FUNCTION_PROPERTY_NULL_HANDLING_SPECIAL),
        // This makes DuckDB refuse an index on the function. It keeps an index up to date with no client context,
        // without which its C interface cannot call us, and it then invalidates the database.
        (DUCKDB_V2_FUNCTION_PROPERTY_STABILITY, DUCKDB_V2_FUNCTION_PROPERTY_STABILITY_CONSISTENT_WITHIN_QUERY),
    ] {
        call!(duckdb_v2_scalar_function_set_property, function, key, value)?;
    }
    call!(duckdb_v2_scalar_function_set_resolve_types_callback, function, Some(resolve_types::<FUNCTION>))?;
    call!(duckdb_v2_scalar_function_set_bind_callback, function, Some(bind::<FUNCTION>))?;
    call!(duckdb_v2_scalar_function_set_exec_callback, function, Some(execute::<FUNCTION>))?;
    call!(duckdb_v2_extension_register_scalar_function, extension, function)
}

unsafe fn bound(function: Function, info: duckdb_v2_function_bind_info_handle) -> Result<Bound, Error> {
    let arguments = Arguments::read(function, info)?;
    let Arguments { formula, operands, result, .. } = &arguments;
    let result = result.expect("a scalar function has places");
    let (fields, options, mut handle) = (arguments.fields(), arguments.options(), ptr::null_mut());
    checked(|error| match takes_formula(function) {
        true => truemul_formula_bind_types(
            formula.as_ptr(),
            fields.as_ptr(),
            fields.len(),
            Some(&result),
            &options,
            &mut handle,
            error,
        ),
        false => truemul_bind_types(&operands[0], &operands[1], Some(&result), &options, &mut handle, error),
    })
    .map_err(|error| refusal(function, &error.text))?;
    Ok(Bound {
        arguments,
        handle,
        result,
        free: if takes_formula(function) { truemul_formula_free } else { truemul_kernel_free },
    })
}

unsafe extern "C" fn resolve_types<const FUNCTION: Function>(
    info: duckdb_v2_function_bind_info_handle,
    result: duckdb_v2_scalar_function_resolve_types_info_handle,
    context: duckdb_v2_context_handle,
    slot: ErrorSlot,
) {
    guarded(slot, || {
        let kind = bound(FUNCTION, info)?.result_type(context)?;
        call!(duckdb_v2_scalar_function_resolve_types_set_return_type, result, kind.0)
    });
}

unsafe extern "C" fn bind<const FUNCTION: Function>(
    info: duckdb_v2_function_bind_info_handle,
    result: duckdb_v2_scalar_function_bind_info_handle,
    _: duckdb_v2_context_handle,
    slot: ErrorSlot,
) {
    guarded(slot, || {
        let mut data = bound(FUNCTION, info)?.into_opaque();
        call!(duckdb_v2_scalar_function_bind_set_bind_data, result, &mut data)
    });
}

unsafe extern "C" fn execute<const FUNCTION: Function>(
    info: duckdb_v2_scalar_function_exec_info_handle,
    _: duckdb_v2_context_handle,
    slot: ErrorSlot,
) {
    guarded(slot, || {
        let bound = Bound::of(get!(duckdb_v2_scalar_function_exec_get_bind_data, info)?);
        let rows = get!(duckdb_v2_scalar_function_exec_get_row_count, info)? as usize;
        let mut columns = bound.columns(|index| get!(duckdb_v2_scalar_function_exec_get_arg, info, index as _))?;
        columns.iter_mut().for_each(|column| count_values(column, rows));
        let has_nulls = columns.iter().any(|column| !column.validity.is_null());
        let out = output_in(get!(duckdb_v2_scalar_function_exec_get_result, info)?, 0, 0, has_nulls)?;
        checked(|error| match takes_formula(FUNCTION) {
            true => truemul_formula_run_columns(bound.handle, columns.as_ptr(), columns.len(), rows, &out, error),
            false => truemul_kernel_run_columns(bound.handle, &columns[0], &columns[1], rows, &out, error),
        })
    });
}
