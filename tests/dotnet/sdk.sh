# Sourced by whatever uses the .NET SDK, after support/setup.sh.

have_dotnet() { have dotnet && dotnet --list-runtimes | grep -q '^Microsoft.NETCore.App 10\.'; }

# build_csharp PROJECT_FOLDER: builds in Release, outside the source tree, and prints the assembly.
build_csharp() {
  local name artifacts=$root/build/dotnet
  name=$(basename "$1")
  quietly dotnet build "$1" -c Release --artifacts-path "$artifacts" --disable-build-servers &&
    echo "$artifacts/bin/$name/release/$name.dll"
}
