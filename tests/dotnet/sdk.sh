# Sourced by whatever uses the .NET SDK, after support/setup.sh.

have_dotnet() { have dotnet && dotnet --list-runtimes | grep -q '^Microsoft.NETCore.App 10\.'; }

# Puts .NET 10 on PATH, from conda-forge unless it is there already. Returns 1 if it cannot.
need_dotnet() {
  have_dotnet && return
  need_conda dotnet dotnet-sdk=10 || return 1
  export DOTNET_ROOT=$conda/lib/dotnet PATH=$conda/lib/dotnet:$PATH DOTNET_CLI_HOME=$root/build/dotnet \
    DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_LTTNG=0 DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1 \
    DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE=1 DOTNET_GENERATE_ASPNET_CERTIFICATE=0
}

# build_csharp PROJECT_FOLDER: builds in Release, outside the source tree, and prints the assembly.
build_csharp() {
  local name artifacts=$root/build/dotnet
  name=$(basename "$1")
  quietly dotnet build "$1" -c Release --artifacts-path "$artifacts" --disable-build-servers &&
    echo "$artifacts/bin/$name/release/$name.dll"
}
