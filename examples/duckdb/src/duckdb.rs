//! DuckDB's C API in Rust's terms: errors, owned handles and vectors.
use crate::truemul::{Column, Output};
use libduckdb_sys::v2::DUCKDB_V2_ERROR::*;
use libduckdb_sys::v2::DUCKDB_V2_VECTOR_TYPE::*;
use libduckdb_sys::v2::*;
use std::ffi::c_char;
use std::panic::{catch_unwind, AssertUnwindSafe};
use std::{ptr, slice};

pub struct Error {
    pub code: DUCKDB_V2_ERROR,
    pub text: String,
}

pub type ErrorSlot = *mut duckdb_v2_error_info_handle;

/// Calls a function whose last parameter is its error slot.
macro_rules! call {
    ($function:ident, $($argument:expr),*) => {
        $crate::duckdb::checked(|error| $function($($argument),*, error))
    };
}

/// The same for one that first has a place for its result, which this returns.
macro_rules! get {
    ($function:ident, $($argument:expr),*) => {{
        let mut result = std::mem::MaybeUninit::zeroed();
        call!($function, $($argument),*, result.as_mut_ptr()).map(|()| result.assume_init())
    }};
}

pub unsafe fn checked(call: impl FnOnce(ErrorSlot) -> DUCKDB_V2_ERROR) -> Result<(), Error> {
    let mut info = ptr::null_mut();
    let code = call(&mut info);
    if code == DUCKDB_V2_ERROR_NONE {
        return Ok(());
    }
    let mut message = text("");
    duckdb_v2_error_info_get_raw_text(info, &mut message);
    let text = string_of(message);
    duckdb_v2_error_info_destroy(&mut info);
    Err(Error { code, text })
}

/// Runs the body of a callback, and reports its error or its panic to DuckDB.
pub unsafe fn guarded(slot: ErrorSlot, body: impl FnOnce() -> Result<(), Error>) {
    let error = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return,
        Ok(Err(error)) => error,
        Err(_) => Error { code: DUCKDB_V2_ERROR_API, text: "the truemul extension panicked".to_owned() },
    };
    duckdb_v2_error_info_set_code(*slot, error.code);
    duckdb_v2_error_info_set_text(*slot, &text(&error.text));
}

/// A view, which lasts as long as the string.
pub fn text(string: &str) -> duckdb_v2_str {
    duckdb_v2_str { ptr: string.as_ptr().cast(), len: string.len() as idx_t }
}

unsafe fn string_of(view: duckdb_v2_str) -> String {
    if view.len == 0 {
        return String::new();
    }
    String::from_utf8_lossy(slice::from_raw_parts(view.ptr.cast(), view.len as usize)).into_owned()
}

/// A handle, and the function that destroys it.
pub struct Owned<Handle>(pub Handle, pub unsafe extern "C" fn(*mut Handle) -> DUCKDB_V2_ERROR);

impl<Handle> Drop for Owned<Handle> {
    fn drop(&mut self) {
        unsafe { self.1(&mut self.0) };
    }
}

pub type LogicalType = Owned<duckdb_v2_logical_type_handle>;

pub unsafe fn type_named(factory: duckdb_v2_factory_handle, name: &str) -> Result<LogicalType, Error> {
    Ok(Owned(get!(duckdb_v2_factory_create_type_from_text, factory, &text(name))?, duckdb_v2_logical_type_destroy))
}

/// Text from a function that is first asked for its length, with no buffer.
pub unsafe fn written_by(write: impl Fn(*mut c_char, idx_t) -> Result<idx_t, Error>) -> Result<String, Error> {
    let length = write(ptr::null_mut(), 0)?;
    let mut buffer = vec![0; length as usize + 1];
    write(buffer.as_mut_ptr(), length + 1)?;
    Ok(string_of(duckdb_v2_str { ptr: buffer.as_ptr(), len: length }))
}

/// A flat, constant or dictionary vector, where it lies. Only other kinds are flattened.
pub unsafe fn column_of(vector: duckdb_v2_vector_handle) -> Result<Column, Error> {
    let kind = get!(duckdb_v2_vector_get_vector_type, vector)?;
    if kind == DUCKDB_V2_VECTOR_TYPE_OTHER {
        call!(duckdb_v2_vector_flatten, vector)?;
    }
    let view = get!(duckdb_v2_vector_get_view, vector)?;
    let mut column = Column {
        values: view.data,
        validity: view.validity.cast(),
        bit_offset: 0,
        is_scalar: (kind == DUCKDB_V2_VECTOR_TYPE_CONSTANT).into(),
        selection: ptr::null(),
        value_count: 0,
    };
    if kind == DUCKDB_V2_VECTOR_TYPE_DICTIONARY && !view.sel.is_null() {
        // DuckDB does not say how many values a dictionary has, but it selects none that is not there.
        column.selection = view.sel;
        column.value_count = usize::MAX;
    }
    Ok(column)
}

/// Finds where a dictionary's values end. A call with an output needs that, to check that the two do not overlap.
pub unsafe fn count_values(column: &mut Column, rows: usize) {
    if !column.selection.is_null() {
        let last = slice::from_raw_parts(column.selection, rows).iter().fold(0, |most, &place| place.max(most));
        column.value_count = last as usize + 1;
    }
}

/// The rows of a flat vector from `offset` on, for values of that many bytes.
pub unsafe fn output_in(
    vector: duckdb_v2_vector_handle,
    offset: usize,
    bytes: usize,
    has_nulls: bool,
) -> Result<Output, Error> {
    let values = get!(duckdb_v2_vector_get_data_mutable, vector)?;
    let validity = if has_nulls { get!(duckdb_v2_vector_flat_get_validity_mutable, vector)? } else { ptr::null_mut() };
    Ok(Output { values: values.byte_add(offset * bytes), validity: validity.cast(), bit_offset: offset })
}
