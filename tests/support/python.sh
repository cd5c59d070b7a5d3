# Sourced by whatever runs Python, after setup.sh. Everything goes under build/.

# need_python SET...: puts a Python on PATH that has the pinned packages of each requirements/SET.txt.
need_python() {
  local venv=$root/build/venv set
  if [ ! -x "$venv/bin/pip" ]; then
    python3 -c 'import ensurepip, venv' 2>/dev/null || install_packages "python3 python3-venv" python3 python python
    python3 -m venv --clear "$venv"
  fi
  for set in "$@"; do
    local pins=$root/tests/support/requirements/$set.txt
    cmp -s "$pins" "$venv/$set.txt" && continue
    say "Installing $(grep -v '^#' "$pins" | xargs) in build/venv"
    quietly "$venv/bin/pip" install --disable-pip-version-check -r "$pins" || return
    cp "$pins" "$venv/$set.txt"
  done
  export PATH=$venv/bin:$PATH PYTHONDONTWRITEBYTECODE=1
}

# Builds packaging/python as a wheel in build/wheels and installs it, unless its sources are as they were.
need_package() {
  local stamp=$root/build/venv/truemul.sum sources
  need_toolchain
  sources=$(cd "$root" && find include packaging/python -type f ! -name '*.pyc' | LC_ALL=C sort | xargs cat | cksum)
  [ "$(cat "$stamp" 2>/dev/null)" != "$sources" ] || return 0
  python -c 'import os, sysconfig; exit(not os.path.exists(sysconfig.get_path("include") + "/Python.h"))' ||
    install_packages python3-dev python3-devel python python
  say "Building the Python package in build/wheels"
  rm -rf "$root/build/wheels"
  quietly pip wheel --disable-pip-version-check --no-deps -w "$root/build/wheels" "$root/packaging/python"
  quietly pip install --disable-pip-version-check --no-deps --force-reinstall "$root"/build/wheels/*.whl
  echo "$sources" >"$stamp"
}

# Builds the C API as a shared library.
need_shim() {
  need_toolchain
  build_examples truemul_shim
  TRUEMUL_LIBRARY=$(ls "$root"/build/examples/examples/libtruemul_shim.*)
  export TRUEMUL_LIBRARY
}

# need_lineitem SCALE: sets `lineitem` to a Parquet file of that table of TPC-H.
need_lineitem() {
  lineitem=$root/build/tpch/$1/lineitem.parquet
  [ ! -e "$lineitem" ] || return 0
  say "Writing lineitem at scale $1 in build/tpch"
  quietly tpchgen-cli parquet --scale-factor "$1" --tables lineitem --output-dir "${lineitem%/*}"
}

# Spark listens on loopback alone, and keeps its files under build/.
need_spark() {
  need_python spark
  have java || install_packages default-jre-headless java-latest-openjdk-headless jre-openjdk-headless openjdk
  SPARK_HOME=$(python -c 'import pathlib, pyspark; print(pathlib.Path(pyspark.__file__).parent)')
  mkdir -p "$root/build/spark"
  export SPARK_HOME SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=127.0.0.1 SPARK_SCALA_VERSION=2.13 \
    SPARK_LOCAL_DIRS=$root/build/spark PYSPARK_PYTHON=$root/build/venv/bin/python
  cd "$root/build/spark"
}
