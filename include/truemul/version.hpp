// The one place that states the version: CMake and the package recipes read it from here.
#pragma once

#define TRUEMUL_VERSION_MAJOR 0
#define TRUEMUL_VERSION_MINOR 4
#define TRUEMUL_VERSION_PATCH 0

/// The version as one number for `#if`: 1.2.3 is 10203.
#define TRUEMUL_VERSION \
  (TRUEMUL_VERSION_MAJOR * 10000 + TRUEMUL_VERSION_MINOR * 100 + TRUEMUL_VERSION_PATCH)
