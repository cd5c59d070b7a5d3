//! The part of `<truemul/c_api.h>` that an engine with plain buffers needs.
use crate::arguments::in_sql_terms;
use crate::duckdb::Error;
use libduckdb_sys::v2::DUCKDB_V2_ERROR::*;
use std::ffi::{c_char, c_int, c_void, CStr};
use std::mem::MaybeUninit;

pub const SIGNED: c_int = 1;
pub const UNSIGNED: c_int = 2;
pub const FLOAT: c_int = 3;
pub const DECIMAL: c_int = 4;

pub const TRUEMUL_SUM_OF_PRODUCTS: c_int = 0;
pub const TRUEMUL_WEIGHTED_MEAN: c_int = 1;

const BAD_TEXT: c_int = 3;
const BAD_ARGUMENT: c_int = 6;
const NO_MEMORY: c_int = 7;

#[repr(C)]
#[derive(Clone, Copy, PartialEq)]
pub struct Type {
    pub kind: c_int,
    pub bytes: c_int,
    pub precision: c_int,
    pub scale: c_int,
}

#[repr(C)]
pub struct Field {
    pub name: *const c_char,
    pub kind: Type,
}

#[repr(C)]
pub struct Options {
    pub rules: *const c_char,
    pub overflow: *const c_char,
    pub rounding: *const c_char,
    pub result_format: *const c_char,
    pub a_is_scalar: c_int,
    pub b_is_scalar: c_int,
}

#[repr(C)]
pub struct Column {
    pub values: *const c_void,
    pub validity: *const u8,
    pub bit_offset: usize,
    pub is_scalar: c_int,
    pub selection: *const u32,
    pub value_count: usize,
}

#[repr(C)]
pub struct Output {
    pub values: *mut c_void,
    pub validity: *mut u8,
    pub bit_offset: usize,
}

#[repr(C)]
pub struct Failure {
    kind: c_int,
    row: i64,
    message: [c_char; 512],
}

/// A `truemul_kernel`, a `truemul_formula` or a `truemul_aggregate`.
pub type Handle = *mut c_void;
pub type States = *const *mut c_void;

extern "C" {
    pub fn truemul_bind_types(
        a: &Type,
        b: &Type,
        result: Option<&Type>,
        options: &Options,
        kernel: &mut Handle,
        error: *mut Failure,
    ) -> c_int;

    pub fn truemul_kernel_run_columns(
        kernel: Handle,
        a: &Column,
        b: &Column,
        rows: usize,
        out: &Output,
        error: *mut Failure,
    ) -> c_int;
    pub fn truemul_kernel_free(kernel: Handle);

    pub fn truemul_formula_bind_types(
        text: *const c_char,
        fields: *const Field,
        field_count: usize,
        result: Option<&Type>,
        options: &Options,
        formula: &mut Handle,
        error: *mut Failure,
    ) -> c_int;
    pub fn truemul_formula_run_columns(
        formula: Handle,
        columns: *const Column,
        column_count: usize,
        rows: usize,
        out: &Output,
        error: *mut Failure,
    ) -> c_int;
    pub fn truemul_formula_free(formula: Handle);

    pub fn truemul_aggregate_bind(
        function: c_int,
        a: &Type,
        b: &Type,
        result: Option<&Type>,
        options: &Options,
        aggregate: &mut Handle,
        error: *mut Failure,
    ) -> c_int;
    pub fn truemul_aggregate_bind_formula(
        text: *const c_char,
        fields: *const Field,
        field_count: usize,
        result: Option<&Type>,
        options: &Options,
        aggregate: &mut Handle,
        error: *mut Failure,
    ) -> c_int;
    pub fn truemul_aggregate_type(aggregate: Handle) -> Type;
    pub fn truemul_aggregate_state_size(aggregate: Handle) -> usize;
    pub fn truemul_aggregate_add(
        aggregate: Handle,
        a: &Column,
        b: &Column,
        rows: usize,
        filter: *const u8,
        states: States,
        error: *mut Failure,
    ) -> c_int;
    pub fn truemul_aggregate_add_columns(
        aggregate: Handle,
        columns: *const Column,
        column_count: usize,
        rows: usize,
        filter: *const u8,
        states: States,
        error: *mut Failure,
    ) -> c_int;
    pub fn truemul_aggregate_merge(
        aggregate: Handle,
        sources: States,
        targets: States,
        count: usize,
        error: *mut Failure,
    ) -> c_int;
    pub fn truemul_aggregate_values(
        aggregate: Handle,
        states: States,
        count: usize,
        out: &Output,
        error: *mut Failure,
    ) -> c_int;
    pub fn truemul_aggregate_destroy(aggregate: Handle, states: States, count: usize);
    pub fn truemul_aggregate_free(aggregate: Handle);
}

/// Makes a call, and turns its failure into a SQL error.
pub unsafe fn checked(call: impl FnOnce(*mut Failure) -> c_int) -> Result<(), Error> {
    let mut failure = MaybeUninit::<Failure>::uninit();
    let code = match call(failure.as_mut_ptr()) {
        0 => return Ok(()),
        BAD_TEXT | BAD_ARGUMENT => DUCKDB_V2_ERROR_INPUT_INVALID,
        NO_MEMORY => DUCKDB_V2_ERROR_RESOURCE_OUT_OF_MEMORY,
        _ => DUCKDB_V2_ERROR_INPUT_OUT_OF_RANGE,
    };
    let message = CStr::from_ptr((&raw const (*failure.as_ptr()).message).cast()).to_string_lossy();
    // A row's place in a vector means nothing in SQL.
    let text = message.rsplit_once(" at row ").map_or(&*message, |parts| parts.0);
    let text = if code == DUCKDB_V2_ERROR_INPUT_OUT_OF_RANGE { in_sql_terms(text) } else { text.to_owned() };
    Err(Error { code, text })
}
