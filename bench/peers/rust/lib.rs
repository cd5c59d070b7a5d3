//! rust_decimal's and decimax's side of the benchmark. Each loop is in Rust, so its calls can inline.
use decimax::Dec128;
use rust_decimal::{Decimal, MathematicalOps};
use std::ffi::{CStr, CString};
use std::fmt::{Debug, Display, Write};
use std::ops::Div;
use std::{os::raw::c_char, str::FromStr};

trait Number: Copy + Display + PartialOrd + FromStr<Err: Debug> + Div<Output = Self> {
    fn to_one_place(&self) -> Self;
    /// In the way that is quickest for the library.
    fn times(&self, other: &Self) -> Self;
    fn plus(&self, other: &Self) -> Self;
    /// Only rust_decimal has one.
    fn power(&self, _whole: &Self) -> Self {
        unimplemented!()
    }
}

impl Number for Decimal {
    fn to_one_place(&self) -> Self {
        self.round_dp(1)
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn power(&self, whole: &Self) -> Self {
        self.powi(whole.mantissa() as i64)
    }
}

impl Number for Dec128 {
    fn to_one_place(&self) -> Self {
        self.round_to(1)
    }
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }
}

struct Columns<N> {
    texts: Vec<String>,
    a: Vec<N>,
    b: Vec<N>,
    out: Vec<N>,
    less: Vec<bool>,
    printed: CString,
}

#[inline(never)]
fn each<A, B, Out>(a: &[A], b: &[B], out: &mut [Out], mut operation: impl FnMut(&A, &B) -> Out) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        *out = operation(a, b);
    }
}

trait Peer {
    fn run(&mut self, operation: i32);
    fn products(&mut self) -> *const c_char;
}

impl<N: Number> Peer for Columns<N> {
    fn run(&mut self, operation: i32) {
        let Columns { texts, a, b, out, less, .. } = self;
        match operation {
            0 => each(a, b, out, N::times),
            1 => each(a, b, out, N::plus),
            2 => each(a, b, out, |x, y| *x / *y),
            3 => each(a, b, less, |x, y| x < y),
            4 => each(a, b, out, |x, _| x.to_one_place()),
            5 => each(texts, b, out, |text, _| N::from_str(text).unwrap()),
            6 => {
                let mut buffer = String::with_capacity(80);
                each(a, b, less, |x, _| {
                    buffer.clear();
                    write!(buffer, "{}", x).is_ok() && buffer.len() > 5
                })
            }
            8 => each(a, b, out, N::power),
            _ => out[0] = a.iter().zip(b.iter()).skip(1).fold(a[0].times(&b[0]), |sum, (x, y)| sum.plus(&x.times(y))),
        }
    }

    fn products(&mut self) -> *const c_char {
        self.run(0);
        self.printed = CString::new(self.out.iter().map(|x| format!("{x}\n")).collect::<String>()).unwrap();
        self.printed.as_ptr()
    }
}

fn load<N: Number + 'static>(a_lines: &str, b_lines: &str) -> Box<dyn Peer> {
    let values = |text: &str| text.lines().map(|line| line.parse().unwrap()).collect::<Vec<N>>();
    let a = values(a_lines);
    Box::new(Columns {
        texts: a_lines.lines().map(String::from).collect(),
        b: values(b_lines),
        out: a.clone(),
        less: vec![false; a.len()],
        printed: CString::default(),
        a,
    })
}

pub struct Loaded(Box<dyn Peer>);

/// Library 0 is rust_decimal, and 1 is decimax.
#[no_mangle]
pub unsafe extern "C" fn rust_load(library: i32, a_lines: *const c_char, b_lines: *const c_char) -> Box<Loaded> {
    let text = |lines| CStr::from_ptr(lines).to_str().unwrap();
    let load = if library == 0 { load::<Decimal> } else { load::<Dec128> };
    Box::new(Loaded(load(text(a_lines), text(b_lines))))
}

#[no_mangle]
pub extern "C" fn rust_run(data: &mut Loaded, operation: i32) {
    data.0.run(operation)
}

/// The products as lines of text, for checking.
#[no_mangle]
pub extern "C" fn rust_products(data: &mut Loaded) -> *const c_char {
    data.0.products()
}
