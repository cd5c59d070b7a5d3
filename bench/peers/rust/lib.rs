//! rust_decimal's side of the benchmark. Each loop is in Rust, so its calls can inline.
use rust_decimal::Decimal;
use std::{ffi::CStr, fmt::Write, os::raw::c_char, str::FromStr};

pub struct Loaded {
    texts: Vec<String>,
    a: Vec<Decimal>,
    b: Vec<Decimal>,
    out: Vec<Decimal>,
    less: Vec<bool>,
}

#[no_mangle]
pub unsafe extern "C" fn rust_load(a_lines: *const c_char, b_lines: *const c_char) -> Box<Loaded> {
    let lines = |text| CStr::from_ptr(text).to_str().unwrap().lines();
    let values = |text| lines(text).map(|line| line.parse().unwrap()).collect::<Vec<Decimal>>();
    let a = values(a_lines);
    Box::new(Loaded {
        texts: lines(a_lines).map(String::from).collect(),
        b: values(b_lines),
        out: a.clone(),
        less: vec![false; a.len()],
        a,
    })
}

#[inline(never)]
fn each<A, Out>(a: &[A], b: &[Decimal], out: &mut [Out], mut operation: impl FnMut(&A, &Decimal) -> Out) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out = operation(a, b);
    }
}

#[no_mangle]
pub extern "C" fn rust_run(data: &mut Loaded, operation: i32) {
    let Loaded { texts, a, b, out, less } = data;
    match operation {
        0 => each(a, b, out, |x, y| x * y),
        1 => each(a, b, out, |x, y| x + y),
        2 => each(a, b, out, |x, y| x / y),
        3 => each(a, b, less, |x, y| x < y),
        4 => each(a, b, out, |x, _| x.round_dp(1)),
        5 => each(texts, b, out, |text, _| Decimal::from_str(text).unwrap()),
        _ => {
            let mut buffer = String::with_capacity(80);
            each(a, b, less, |x, _| {
                buffer.clear();
                write!(buffer, "{}", x).is_ok() && buffer.len() > 5
            })
        }
    }
}
