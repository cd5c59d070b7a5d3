# Sourced after setup.sh and python.sh, by whatever loads the extension.

need_cargo() {
  have cargo || PATH=$HOME/.cargo/bin:$PATH
  have cargo || install_packages "cargo-web rust-web-clippy rustfmt-web" "cargo clippy rustfmt" rust rust || true
  have cargo || { say "The extension needs Rust 1.88 or later, which could not be installed" && return 1; }
}

# in_crate COMMAND...: Cargo writes beside its manifest, so it works on a copy.
in_crate() {
  mkdir -p "$root/build/duckdb"
  rm -rf "$root/build/duckdb/src"
  cp -pR "$root"/examples/duckdb/{Cargo.toml,build.rs,src} "$root/build/duckdb"
  (cd "$root/build/duckdb" && "$@")
}

# Builds the extension, and names it in TRUEMUL_EXTENSION.
need_extension() {
  need_toolchain
  need_cargo
  need_python duckdb
  build_examples truemul_c
  say "Building the extension in build/duckdb"
  TRUEMUL_LIBRARY_DIR=$root/build/examples/examples in_crate quietly cargo build --release
  export TRUEMUL_EXTENSION=$root/build/duckdb/truemul.duckdb_extension PYTHONPATH=$root/examples/duckdb
  python "$root/examples/duckdb/extension.py" "$(ls "$root"/build/duckdb/target/release/libtruemul_duckdb.* | grep -v '[.]d$')"
}
