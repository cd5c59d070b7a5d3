# Sourced by the run scripts: installs what is missing and builds with CMake. Progress goes to
# standard error, so that a program's own output stays clean.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
jobs=$(getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)

say() { printf '%s\n' "$*" >&2; }
# Ends a check that cannot run here, with the code that CTest and .ci/run take for a skip.
skip() { echo "SKIPPED: $*" && exit 77; }
# expect NAME WANTED GOT
expect() { [ "$2" = "$3" ] && echo "$1: fine" || { say "$1: expected '$2', got '$3'" && exit 1; }; }
have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; elif have sudo; then sudo "$@"; else return 1; fi
}

# install_packages DEBIAN [FEDORA [ARCH [HOMEBREW]]]: each a list of names for that system.
install_packages() {
  # shellcheck disable=SC2086
  if have apt-get; then
    say "Installing $1"
    [ -n "${apt_updated:-}" ] || as_root apt-get update -qq >&2 || true
    apt_updated=yes
    as_root env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq -y --no-install-recommends $1 >/dev/null
  elif have dnf && [ -n "${2:-}" ]; then
    say "Installing $2" && as_root dnf install -q -y $2 >&2
  elif have pacman && [ -n "${3:-}" ]; then
    say "Installing $3" && as_root pacman -S --needed --noconfirm $3 >&2
  elif have brew && [ -n "${4:-}" ]; then
    say "Installing $4" && brew install $4 >&2
  else
    return 1
  fi
}

# Installs those of the named Debian packages that are absent.
need_debian() {
  local name missing=
  for name in "$@"; do
    dpkg-query -W -f '${Status}' "$name" 2>/dev/null | grep -q 'ok installed' || missing+="$name "
  done
  [ -z "$missing" ] || install_packages "$missing"
}

# need_conda NAME PACKAGE...: sets `conda` to an environment under build/ that has those packages from
# conda-forge. Returns 1 without micromamba, and ends the script if an installation fails.
need_conda() {
  have micromamba || return 1
  conda=$root/build/conda/$1
  [ "$(cat "$conda/packages" 2>/dev/null)" != "${*:2}" ] || return 0
  say "Installing ${*:2} in build/conda/$1"
  mkdir -p "$root/build/conda"
  # Steps that run side by side share one package cache.
  quietly flock "$root/build/conda/lock" micromamba create -y -r "$root/build/conda/cache" -p "$conda" \
    --override-channels -c conda-forge "${@:2}" || exit 1
  echo "${*:2}" >"$conda/packages"
}

have_header() {
  printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$1" |
    "${CXX:-c++}" -std=c++20 -I/opt/homebrew/include -x c++ -E - >/dev/null 2>&1
}

need_toolchain() {
  have "${CXX:-c++}" || install_packages g++ gcc-c++ gcc gcc || true
  have cmake || install_packages cmake cmake cmake cmake || true
  have ninja || have make || install_packages make make make make || true
  have "${CXX:-c++}" && have cmake && return
  say "truemul needs a C++20 compiler and CMake 3.21 or later, and could not install them"
  return 1
}

# Runs a command, and shows its output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { say "$output"; return 1; }
}

# configure DIRECTORY [CMAKE OPTIONS]
configure() {
  local directory=$1 generator=
  shift
  if have ninja && [ ! -e "$directory/CMakeCache.txt" ]; then generator=-GNinja; fi
  quietly cmake $generator -S "$root" -B "$directory" "$@"
}

# build_examples TARGET...: builds them in build/examples, and says so if that takes a while.
build_examples() {
  local build=$root/build/examples notice status=0
  [ -e "$build/examples/Makefile" ] || [ -e "$build/build.ninja" ] ||
    configure "$build" -DTRUEMUL_BUILD_EXAMPLES=ON -DCMAKE_CXX_FLAGS=-O2
  (sleep 0.5 </dev/null >/dev/null 2>&1 && say "Compiling $* in build/examples") >/dev/null &
  notice=$!
  quietly cmake --build "$build" --parallel "$jobs" --target "$@" || status=$?
  kill "$notice" 2>/dev/null || true
  return $status
}

# The flags that point Clang at MinGW's standard library.
clang_for_mingw() {
  local gcc
  gcc=$(dirname "$(x86_64-w64-mingw32-g++-posix -print-libgcc-file-name)")
  echo "--target=x86_64-w64-mingw32 -pthread -isystem $gcc/include/c++ -isystem $gcc/include/c++/x86_64-w64-mingw32 -L$gcc -Wno-unused-command-line-argument"
}
