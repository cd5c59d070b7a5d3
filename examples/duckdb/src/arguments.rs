//! What the three functions share when they are bound: `(a, b [, places [, rounding]])`.
use crate::duckdb::{text, type_named, written_by, Error, LogicalType, Owned};
use crate::truemul::{Handle, Options, Type, DECIMAL, FLOAT, SIGNED, UNSIGNED};
use libduckdb_sys::v2::DUCKDB_V2_LOGICAL_TYPE_ID::*;
use libduckdb_sys::v2::*;
use std::ffi::{c_int, c_void, CString};
use std::ptr;

const MOST_DIGITS: c_int = 38;

/// DuckDB's types that need no parameters, by their names.
const PLAIN_TYPES: [(&str, c_int, c_int); 12] = [
    ("TINYINT", SIGNED, 1),
    ("SMALLINT", SIGNED, 2),
    ("INTEGER", SIGNED, 4),
    ("BIGINT", SIGNED, 8),
    ("HUGEINT", SIGNED, 16),
    ("UTINYINT", UNSIGNED, 1),
    ("USMALLINT", UNSIGNED, 2),
    ("UINTEGER", UNSIGNED, 4),
    ("UBIGINT", UNSIGNED, 8),
    ("UHUGEINT", UNSIGNED, 16),
    ("FLOAT", FLOAT, 4),
    ("DOUBLE", FLOAT, 8),
];

fn decimal(precision: c_int, scale: c_int) -> Type {
    let bytes = match precision {
        ..=4 => 2,
        5..=9 => 4,
        10..=18 => 8,
        _ => 16,
    };
    Type { kind: DECIMAL, bytes, precision, scale }
}

pub fn refusal(function: &str, text: &str) -> Error {
    Error { code: DUCKDB_V2_ERROR::DUCKDB_V2_ERROR_QUERY_BINDER, text: format!("{function}: {text}") }
}

#[derive(PartialEq)]
pub enum Places {
    Required,
    Optional,
}

/// Every parameter and the result are ANY, so that DuckDB casts nothing and binding decides.
pub unsafe fn declare(
    factory: duckdb_v2_factory_handle,
    signature: duckdb_v2_function_signature_handle,
    operands: [&str; 2],
    places: Places,
) -> Result<(), Error> {
    let any = get!(
        duckdb_v2_factory_create_type_from_id,
        factory,
        DUCKDB_V2_LOGICAL_TYPE_ID_ANY,
        ptr::null(),
        ptr::null(),
        0
    )?;
    let any = Owned(any, duckdb_v2_logical_type_destroy);
    let integer = type_named(factory, "INTEGER")?;
    let null = Owned(get!(duckdb_v2_value_create_null, factory, integer.0)?, duckdb_v2_value_destroy);
    let native = Owned(get!(duckdb_v2_value_create_varchar, factory, &text("NATIVE"))?, duckdb_v2_value_destroy);
    let required = ptr::null_mut();
    let kind = DUCKDB_V2_FUNCTION_PARAMETER_KIND::DUCKDB_V2_FUNCTION_PARAMETER_KIND_STANDARD;
    for (name, default) in [
        (operands[0], required),
        (operands[1], required),
        ("places", if places == Places::Optional { null.0 } else { required }),
        ("rounding", native.0),
    ] {
        call!(duckdb_v2_function_signature_add_parameter, signature, &text(name), any.0, default, kind)?;
    }
    call!(duckdb_v2_function_signature_set_return_type, signature, any.0)
}

/// A call's types and constants. Two calls with equal arguments do the same work.
#[derive(PartialEq)]
pub struct Arguments {
    pub a: Type,
    pub b: Type,
    pub result: Option<Type>,
    rounding: CString,
}

impl Arguments {
    pub unsafe fn read(
        function: &str,
        info: duckdb_v2_function_bind_info_handle,
        places: Places,
    ) -> Result<Self, Error> {
        let call = Call { function, info };
        let (a, b) = (call.operand(0)?, call.operand(1)?);
        let complaint = "places must be a constant integer from 0 to 38";
        let result = match call.constant(2, complaint)?.map(|shown| shown.parse()) {
            None if places == Places::Optional => None,
            Some(Ok(scale @ 0..=MOST_DIGITS)) => Some(decimal(MOST_DIGITS, scale)),
            _ => return Err(refusal(function, complaint)),
        };
        let complaint = "rounding must be a constant name, such as 'TIE_TO_EVEN'";
        let rounding = call.constant(3, complaint)?.and_then(|name| CString::new(name).ok());
        Ok(Self { a, b, result, rounding: rounding.ok_or_else(|| refusal(function, complaint))? })
    }

    /// Without `places`, the result has the type that DuckDB would give it.
    pub fn options(&self) -> Options {
        Options {
            rules: c"duckdb".as_ptr(),
            overflow: ptr::null(),
            rounding: self.rounding.as_ptr(),
            result_format: ptr::null(),
            a_is_scalar: 0,
            b_is_scalar: 0,
        }
    }
}

struct Call<'a> {
    function: &'a str,
    info: duckdb_v2_function_bind_info_handle,
}

impl Call<'_> {
    unsafe fn operand(&self, index: idx_t) -> Result<Type, Error> {
        let given =
            Owned(get!(duckdb_v2_function_bind_get_arg_type, self.info, index)?, duckdb_v2_logical_type_destroy);
        let parameter = |place| {
            let mut name = text("");
            let value =
                Owned(get!(duckdb_v2_logical_type_get_param, given.0, place, &mut name)?, duckdb_v2_value_destroy);
            get!(duckdb_v2_value_get_int, value.0)
        };
        let name = match get!(duckdb_v2_logical_type_get_id, given.0)? {
            DUCKDB_V2_LOGICAL_TYPE_ID_DECIMAL => return Ok(decimal(parameter(0)?, parameter(1)?)),
            DUCKDB_V2_LOGICAL_TYPE_ID_SQLNULL => "INTEGER".to_owned(),
            DUCKDB_V2_LOGICAL_TYPE_ID_UNKNOWN => return Err(unresolved()),
            _ => written_by(|to, room| get!(duckdb_v2_logical_type_to_text, given.0, to, room))?,
        };
        match PLAIN_TYPES.iter().find(|plain| plain.0 == name) {
            Some(&(_, kind, bytes)) => Ok(Type { kind, bytes, precision: 0, scale: 0 }),
            None => Err(refusal(
                self.function,
                &format!("an operand must be an integer, a FLOAT, a DOUBLE or a DECIMAL, not {name}"),
            )),
        }
    }

    /// A constant argument as text, or none if it is NULL.
    unsafe fn constant(&self, index: idx_t, complaint: &str) -> Result<Option<String>, Error> {
        let value = match get!(duckdb_v2_function_bind_get_arg_value, self.info, index) {
            Ok(value) => Owned(value, duckdb_v2_value_destroy),
            Err(error) if error.code == unresolved().code => return Err(error),
            Err(_) => return Err(refusal(self.function, complaint)),
        };
        if get!(duckdb_v2_value_is_null, value.0)? {
            return Ok(None);
        }
        written_by(|to, room| get!(duckdb_v2_value_to_string, value.0, to, room)).map(Some)
    }
}

/// Makes DuckDB bind a prepared statement again when it has its parameters.
fn unresolved() -> Error {
    Error {
        code: DUCKDB_V2_ERROR::DUCKDB_V2_ERROR_QUERY_PARAMETER_NOT_RESOLVED,
        text: "a parameter has no type yet".to_owned(),
    }
}

/// A call's bind data: truemul's kernel or aggregate, which any number of threads may run.
pub struct Bound {
    pub arguments: Arguments,
    pub handle: Handle,
    pub result: Type,
    pub free: unsafe extern "C" fn(Handle),
}

impl Drop for Bound {
    fn drop(&mut self) {
        unsafe { (self.free)(self.handle) }
    }
}

impl Bound {
    pub unsafe fn result_type(&self, context: duckdb_v2_context_handle) -> Result<LogicalType, Error> {
        let Type { kind, bytes, precision, scale } = self.result;
        let name = match PLAIN_TYPES.iter().find(|plain| (plain.1, plain.2) == (kind, bytes)) {
            Some(plain) => plain.0.to_owned(),
            None => format!("DECIMAL({precision},{scale})"),
        };
        type_named(get!(duckdb_v2_context_get_factory, context)?, &name)
    }

    /// Hands this over to DuckDB.
    pub fn into_opaque(self) -> duckdb_v2_opaque {
        unsafe extern "C" fn destroy(data: *mut c_void) {
            drop(Box::from_raw(data.cast::<Bound>()));
        }
        unsafe extern "C" fn equals(a: *mut c_void, b: *mut c_void) -> bool {
            Bound::of(a).arguments == Bound::of(b).arguments
        }
        duckdb_v2_opaque { ptr: Box::into_raw(Box::new(self)).cast(), destroy: Some(destroy), equals: Some(equals) }
    }

    pub unsafe fn of<'a>(data: *mut c_void) -> &'a Self {
        &*data.cast()
    }
}
