//! `exact_multiply(a, b, places [, rounding])`: one kernel for each call, run on each vector.
use crate::arguments::{declare, refusal, Arguments, Bound, Places};
use crate::duckdb::{column_of, guarded, output_in, text, Error, ErrorSlot, Owned};
use crate::truemul::*;
use libduckdb_sys::v2::DUCKDB_V2_FUNCTION_PROPERTY_KEY::*;
use libduckdb_sys::v2::DUCKDB_V2_FUNCTION_PROPERTY_VALUE::*;
use libduckdb_sys::v2::*;
use std::ptr;

const NAME: &str = "exact_multiply";

pub unsafe fn register(extension: duckdb_v2_extension_handle, factory: duckdb_v2_factory_handle) -> Result<(), Error> {
    let owned = Owned(get!(duckdb_v2_scalar_function_create, factory)?, duckdb_v2_scalar_function_destroy);
    let function = owned.0;
    call!(duckdb_v2_scalar_function_set_name, function, &text(NAME))?;
    declare(factory, get!(duckdb_v2_scalar_function_get_signature, function)?, ["a", "b"], Places::Required)?;
    // Otherwise DuckDB answers NULL for a NULL constant before binding can refuse it.
    call!(
        duckdb_v2_scalar_function_set_property,
        function,
        DUCKDB_V2_FUNCTION_PROPERTY_NULL_HANDLING,
        DUCKDB_V2_FUNCTION_PROPERTY_NULL_HANDLING_SPECIAL
    )?;
    call!(duckdb_v2_scalar_function_set_resolve_types_callback, function, Some(resolve_types))?;
    call!(duckdb_v2_scalar_function_set_bind_callback, function, Some(bind))?;
    call!(duckdb_v2_scalar_function_set_exec_callback, function, Some(execute))?;
    call!(duckdb_v2_extension_register_scalar_function, extension, function)
}

unsafe fn bound(info: duckdb_v2_function_bind_info_handle) -> Result<Bound, Error> {
    let arguments = Arguments::read(NAME, info, Places::Required)?;
    let Arguments { a, b, result, .. } = &arguments;
    let mut handle = ptr::null_mut();
    checked(|error| truemul_bind_types(a, b, result.as_ref(), &arguments.options(), &mut handle, error))
        .map_err(|error| refusal(NAME, &error.text))?;
    Ok(Bound { arguments, handle, result: truemul_kernel_type(handle), free: truemul_kernel_free })
}

unsafe extern "C" fn resolve_types(
    info: duckdb_v2_function_bind_info_handle,
    result: duckdb_v2_scalar_function_resolve_types_info_handle,
    context: duckdb_v2_context_handle,
    slot: ErrorSlot,
) {
    guarded(slot, || {
        let kind = bound(info)?.result_type(context)?;
        call!(duckdb_v2_scalar_function_resolve_types_set_return_type, result, kind.0)
    });
}

unsafe extern "C" fn bind(
    info: duckdb_v2_function_bind_info_handle,
    result: duckdb_v2_scalar_function_bind_info_handle,
    _: duckdb_v2_context_handle,
    slot: ErrorSlot,
) {
    guarded(slot, || {
        let mut data = bound(info)?.into_opaque();
        call!(duckdb_v2_scalar_function_bind_set_bind_data, result, &mut data)
    });
}

unsafe extern "C" fn execute(
    info: duckdb_v2_scalar_function_exec_info_handle,
    _: duckdb_v2_context_handle,
    slot: ErrorSlot,
) {
    guarded(slot, || {
        let bound = Bound::of(get!(duckdb_v2_scalar_function_exec_get_bind_data, info)?);
        let rows = get!(duckdb_v2_scalar_function_exec_get_row_count, info)? as usize;
        let a = column_of(get!(duckdb_v2_scalar_function_exec_get_arg, info, 0)?, rows)?;
        let b = column_of(get!(duckdb_v2_scalar_function_exec_get_arg, info, 1)?, rows)?;
        let has_nulls = !a.validity.is_null() || !b.validity.is_null();
        let out = output_in(get!(duckdb_v2_scalar_function_exec_get_result, info)?, 0, 0, has_nulls)?;
        checked(|error| truemul_kernel_run_columns(bound.handle, &a, &b, rows, &out, error))
    });
}
