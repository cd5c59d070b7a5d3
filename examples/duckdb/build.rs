//! Links truemul's C API, which CMake has built as a static library, and the C++ runtime.
use std::env;

fn main() {
    println!("cargo:rerun-if-env-changed=TRUEMUL_LIBRARY_DIR");
    if let Ok(folder) = env::var("TRUEMUL_LIBRARY_DIR") {
        println!("cargo:rerun-if-changed={folder}/libtruemul_c.a");
        println!("cargo:rustc-link-search=native={folder}");
        println!("cargo:rustc-link-lib=static=truemul_c");
    }
    let is_apple = env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple");
    println!("cargo:rustc-link-lib={}", if is_apple { "c++" } else { "stdc++" });
}
