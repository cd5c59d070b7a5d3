//! `sum_of_products`, `weighted_mean` and `exact_sum`. DuckDB owns the states, and truemul says what they hold.

use crate::arguments::{refusal, Arguments, Bound};
use crate::duckdb::{guarded, output_in, text, Error, ErrorSlot, Owned};
use crate::signatures::{declare, name_of, takes_formula, Function, WEIGHTED_MEAN};
use crate::truemul::*;
use libduckdb_sys::v2::DUCKDB_V2_FUNCTION_PROPERTY_KEY::*;
use libduckdb_sys::v2::DUCKDB_V2_FUNCTION_PROPERTY_VALUE::*;
use libduckdb_sys::v2::*;
use std::ptr;

pub unsafe fn register<const FUNCTION: Function>(
    extension: duckdb_v2_extension_handle,
    factory: duckdb_v2_factory_handle,
) -> Result<(), Error> {
    let owned = Owned(get!(duckdb_v2_aggregate_function_create, factory)?, duckdb_v2_aggregate_function_destroy);
    let function = owned.0;
    call!(duckdb_v2_aggregate_function_set_name, function, &text(name_of(FUNCTION)))?;
    declare(factory, get!(duckdb_v2_aggregate_function_get_signature, function)?, FUNCTION)?;
    call!(
        duckdb_v2_aggregate_function_set_property,
        function,
        DUCKDB_V2_FUNCTION_PROPERTY_AGG_ORDER_DEPENDENT,
        DUCKDB_V2_FUNCTION_PROPERTY_AGG_ORDER_DEPENDENT_NO
    )?;
    call!(duckdb_v2_aggregate_function_set_bind_callback, function, Some(bind::<FUNCTION>))?;
    call!(duckdb_v2_aggregate_function_set_size_callback, function, Some(size))?;
    call!(duckdb_v2_aggregate_function_set_init_callback, function, Some(init))?;
    call!(duckdb_v2_aggregate_function_set_update_callback, function, Some(update::<FUNCTION>))?;
    call!(duckdb_v2_aggregate_function_set_combine_callback, function, Some(combine))?;
    call!(duckdb_v2_aggregate_function_set_finalize_callback, function, Some(finalize))?;
    call!(duckdb_v2_aggregate_function_set_destroy_callback, function, Some(destroy))?;
    call!(duckdb_v2_extension_register_aggregate_function, extension, function)
}

unsafe extern "C" fn bind<const FUNCTION: Function>(
    info: duckdb_v2_function_bind_info_handle,
    out: duckdb_v2_aggregate_function_bind_info_handle,
    context: duckdb_v2_context_handle,
    slot: ErrorSlot,
) {
    guarded(slot, || {
        let arguments = Arguments::read(FUNCTION, info)?;
        let Arguments { formula, operands, result, .. } = &arguments;
        let (fields, options, mut handle) = (arguments.fields(), arguments.options(), ptr::null_mut());
        let kind = if FUNCTION == WEIGHTED_MEAN { TRUEMUL_WEIGHTED_MEAN } else { TRUEMUL_SUM_OF_PRODUCTS };
        checked(|error| match takes_formula(FUNCTION) {
            true => truemul_aggregate_bind_formula(
                formula.as_ptr(),
                fields.as_ptr(),
                fields.len(),
                result.as_ref(),
                &options,
                &mut handle,
                error,
            ),
            false => {
                truemul_aggregate_bind(kind, &operands[0], &operands[1], result.as_ref(), &options, &mut handle, error)
            }
        })
        .map_err(|error| {
            refusal(
                FUNCTION,
                &error.text.replace("name a concrete result type, such as sql_decimal<38, 6>", "give places"),
            )
        })?;
        let bound = Bound { arguments, handle, result: truemul_aggregate_type(handle), free: truemul_aggregate_free };
        let kind = bound.result_type(context)?;
        call!(duckdb_v2_aggregate_function_bind_set_return_type, out, kind.0)?;
        let mut data = bound.into_opaque();
        call!(duckdb_v2_function_bind_set_bind_data, info, &mut data)
    });
}

unsafe extern "C" fn size(info: duckdb_v2_aggregate_function_size_info_handle, slot: ErrorSlot) {
    guarded(slot, || {
        let bound = Bound::of(get!(duckdb_v2_aggregate_function_size_get_bind_data, info)?);
        call!(
            duckdb_v2_aggregate_function_size_set_state_size,
            info,
            truemul_aggregate_state_size(bound.handle) as idx_t
        )
    });
}

unsafe extern "C" fn init(info: duckdb_v2_aggregate_function_init_info_handle, slot: ErrorSlot) {
    guarded(slot, || {
        let bound = Bound::of(get!(duckdb_v2_aggregate_function_init_get_bind_data, info)?);
        let states = get!(duckdb_v2_aggregate_function_init_get_states, info)?;
        let size = truemul_aggregate_state_size(bound.handle);
        for place in 0..get!(duckdb_v2_aggregate_function_init_get_state_count, info)? {
            (*states.add(place as usize)).cast::<u8>().write_bytes(0, size);
        }
        Ok(())
    });
}

unsafe extern "C" fn update<const FUNCTION: Function>(
    info: duckdb_v2_aggregate_function_update_info_handle,
    slot: ErrorSlot,
) {
    guarded(slot, || {
        let bound = Bound::of(get!(duckdb_v2_aggregate_function_update_get_bind_data, info)?);
        let rows = get!(duckdb_v2_aggregate_function_update_get_row_count, info)? as usize;
        let columns = bound.columns(|index| get!(duckdb_v2_aggregate_function_update_get_arg, info, index as _))?;
        let states = get!(duckdb_v2_aggregate_function_update_get_states, info)?;
        checked(|error| match takes_formula(FUNCTION) {
            true => truemul_aggregate_add_columns(
                bound.handle,
                columns.as_ptr(),
                columns.len(),
                rows,
                ptr::null(),
                states,
                error,
            ),
            false => truemul_aggregate_add(bound.handle, &columns[0], &columns[1], rows, ptr::null(), states, error),
        })
    });
}

unsafe extern "C" fn combine(info: duckdb_v2_aggregate_function_combine_info_handle, slot: ErrorSlot) {
    guarded(slot, || {
        let bound = Bound::of(get!(duckdb_v2_aggregate_function_combine_get_bind_data, info)?);
        let count = get!(duckdb_v2_aggregate_function_combine_get_state_count, info)? as usize;
        let sources = get!(duckdb_v2_aggregate_function_combine_get_sources, info)?;
        let targets = get!(duckdb_v2_aggregate_function_combine_get_targets, info)?;
        checked(|error| truemul_aggregate_merge(bound.handle, sources, targets, count, error))
    });
}

unsafe extern "C" fn finalize(info: duckdb_v2_aggregate_function_finalize_info_handle, slot: ErrorSlot) {
    guarded(slot, || {
        let bound = Bound::of(get!(duckdb_v2_aggregate_function_finalize_get_bind_data, info)?);
        let count = get!(duckdb_v2_aggregate_function_finalize_get_state_count, info)? as usize;
        let states = get!(duckdb_v2_aggregate_function_finalize_get_states, info)?;
        let result = get!(duckdb_v2_aggregate_function_finalize_get_result, info)?;
        let offset = get!(duckdb_v2_aggregate_function_finalize_get_result_offset, info)? as usize;
        let out = output_in(result, offset, bound.result.bytes as usize, true)?;
        checked(|error| truemul_aggregate_values(bound.handle, states, count, &out, error))
    });
}

unsafe extern "C" fn destroy(info: duckdb_v2_aggregate_function_destroy_info_handle, slot: ErrorSlot) {
    guarded(slot, || {
        let bound = Bound::of(get!(duckdb_v2_aggregate_function_destroy_get_bind_data, info)?);
        let count = get!(duckdb_v2_aggregate_function_destroy_get_state_count, info)? as usize;
        truemul_aggregate_destroy(bound.handle, get!(duckdb_v2_aggregate_function_destroy_get_states, info)?, count);
        Ok(())
    });
}
