//! What the functions share when they are bound: their operands' types, their constants and their bind data.
use crate::duckdb::{column_of, text, type_named, written_by, Error, LogicalType, Owned};
use crate::signatures::{name_of, takes_formula, Function, EXACT_FORMULA, EXACT_MULTIPLY};
use crate::truemul::{Column, Field, Handle, Options, Type, DECIMAL, FLOAT, SIGNED, UNSIGNED};
use libduckdb_sys::v2::DUCKDB_V2_LOGICAL_TYPE_ID::*;
use libduckdb_sys::v2::*;
use std::ffi::{c_int, c_void, CString};
use std::ops::Range;
use std::ptr;

const MOST_DIGITS: c_int = 38;

/// What an aggregate adds where an argument is no constant. It cannot tell whether DuckDB has made it so.
const REBOUND: &str =
    " (if it is one, and the call has DISTINCT, SET disabled_optimizers = 'distinct_aggregate_rewrite')";

/// DuckDB's types that need no parameters: each one's name, kind and bytes.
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

/// A message about values, with SQL's names for truemul's types.
pub fn in_sql_terms(message: &str) -> String {
    let is_named = |word: &str, &(_, kind, bytes): &(&str, c_int, c_int)| match kind {
        FLOAT => word == if bytes == 4 { "float" } else { "double" },
        _ => word == format!("{}int{}", if kind == SIGNED { "" } else { "u" }, 8 * bytes),
    };
    let in_sql = |word| PLAIN_TYPES.iter().find(|plain| is_named(word, plain)).map_or(word, |plain| plain.0);
    message.split(' ').map(in_sql).collect::<Vec<_>>().join(" ")
}

pub fn refusal(function: Function, text: &str) -> Error {
    Error { code: DUCKDB_V2_ERROR::DUCKDB_V2_ERROR_QUERY_BINDER, text: format!("{}: {text}", name_of(function)) }
}

/// A call's types and constants. Two calls with equal arguments do the same work.
#[derive(PartialEq)]
pub struct Arguments {
    /// Empty for a function of two operands.
    pub formula: CString,
    /// Where the operands stand among the arguments.
    pub positions: Range<idx_t>,
    pub operands: Vec<Type>,
    pub result: Option<Type>,
    rounding: CString,
}

impl Arguments {
    pub unsafe fn read(function: Function, info: duckdb_v2_function_bind_info_handle) -> Result<Self, Error> {
        let call = Call { function, info };
        let (mut plain, mut rest, mut named) = (0, 0, 0);
        call!(duckdb_v2_function_bind_get_arg_count, info, &mut plain, &mut rest, ptr::null_mut(), &mut named)?;
        let has_formula = takes_formula(function);
        let positions = if has_formula { plain..plain + rest } else { 0..2 };
        let operands = positions.clone().map(|index| call.operand(index)).collect::<Result<_, _>>()?;
        let formula =
            if has_formula { call.text(0, "the formula must be a constant text")? } else { CString::default() };

        // A setting stands under its name, or is one of the extra arguments that follow two operands.
        let extra = if has_formula { 0 } else { rest };
        let by_place = |place| (place < extra).then_some(plain + place);
        let places_at = by_place(0).or(call.index_of("places")?);
        let rounding_at = by_place(1).or(call.index_of("rounding")?);
        if extra + named > idx_t::from(places_at.is_some()) + idx_t::from(rounding_at.is_some()) {
            return Err(refusal(function, "the two operands may be followed by places and rounding, once each"));
        }

        let complaint = "places must be a constant integer from 0 to 38";
        let places = places_at.map_or(Ok(None), |index| call.constant(index, complaint))?;
        let result = match places.map(|shown| shown.parse()) {
            None if !has_formula && function != EXACT_MULTIPLY => None,
            Some(Ok(scale @ 0..=MOST_DIGITS)) => Some(decimal(MOST_DIGITS, scale)),
            _ => return Err(refusal(function, complaint)),
        };
        let rounding = match rounding_at {
            Some(index) => call.text(index, "rounding must be a constant name, such as 'HALF_EVEN'")?,
            None => c"NATIVE".to_owned(),
        };
        Ok(Self { formula, positions, operands, result, rounding })
    }

    /// With no names, the formula's own take the operands in the order in which they first appear.
    pub fn fields(&self) -> Vec<Field> {
        self.operands.iter().map(|&kind| Field { name: ptr::null(), kind }).collect()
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

struct Call {
    function: Function,
    info: duckdb_v2_function_bind_info_handle,
}

impl Call {
    unsafe fn index_of(&self, name: &str) -> Result<Option<idx_t>, Error> {
        let mut index = 0;
        Ok(get!(duckdb_v2_function_bind_get_arg_index, self.info, &text(name), &mut index)?.then_some(index))
    }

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

    unsafe fn text(&self, index: idx_t, complaint: &str) -> Result<CString, Error> {
        let given = self.constant(index, complaint)?.and_then(|text| CString::new(text).ok());
        given.ok_or_else(|| refusal(self.function, complaint))
    }

    /// A constant argument as text, or none if it is NULL.
    unsafe fn constant(&self, index: idx_t, complaint: &str) -> Result<Option<String>, Error> {
        let value = match get!(duckdb_v2_function_bind_get_arg_value, self.info, index) {
            Ok(value) => Owned(value, duckdb_v2_value_destroy),
            Err(error) if error.code == unresolved().code => return Err(error),
            Err(_) if ![EXACT_MULTIPLY, EXACT_FORMULA].contains(&self.function) => {
                return Err(refusal(self.function, &format!("{complaint}{REBOUND}")))
            }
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

/// A call's bind data: truemul's kernel, formula or aggregate, which any number of threads may run.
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

    /// The operands of one vector. `argument` gives the vector at a position.
    pub unsafe fn columns(
        &self,
        argument: impl Fn(idx_t) -> Result<duckdb_v2_vector_handle, Error>,
    ) -> Result<Vec<Column>, Error> {
        self.arguments.positions.clone().map(|index| column_of(argument(index)?)).collect()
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
