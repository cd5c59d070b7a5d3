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
  export PATH=$venv/bin:$PATH PYTHONPATH=$root/examples/tpch PYTHONDONTWRITEBYTECODE=1
}

# Builds the C API as a shared library, for examples/tpch/truemul.py.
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
  have java || install_packages default-jre-headless java-latest-openjdk-headless jre-openjdk-headless openjdk
  SPARK_HOME=$(python -c 'import pathlib, pyspark; print(pathlib.Path(pyspark.__file__).parent)')
  mkdir -p "$root/build/spark"
  export SPARK_HOME SPARK_LOCAL_IP=127.0.0.1 SPARK_LOCAL_HOSTNAME=127.0.0.1 SPARK_SCALA_VERSION=2.13 \
    SPARK_LOCAL_DIRS=$root/build/spark PYSPARK_PYTHON=$root/build/venv/bin/python
  cd "$root/build/spark"
}
