// Exits with 1 if a test failed or none ran, or else with 77 if one was skipped. Catch2's own exit
// code is a count of failures, which could be 77.
#if __has_include(<catch2/catch_session.hpp>)
#include <catch2/catch_session.hpp>
#else
#define CATCH_CONFIG_RUNNER
#endif

#include <cstdio>
#include <cstdlib>

#include <truemul/detail/simd/backend.hpp>

#include "support/catch.hpp"

int main(int argc, char** argv) {
  // On any other backend the run would repeat that one's. The [ceiling] test checks the choice.
  if (const char* const needed = std::getenv("TRUEMUL_TEST_NEEDS");
      needed != nullptr && truemul::backend_name() != needed) {
    static_cast<void>(std::printf("SKIPPED: this machine or build has no %s\n", needed));
    return 77;
  }
  Catch::Session session;
#ifdef CATCH_CONFIG_RUNNER
  session.configData().warnings = Catch::WarnAbout::NoTests;
#endif
  if (session.run(argc, argv) != 0) return 1;
  return has_skipped ? 77 : 0;
}
