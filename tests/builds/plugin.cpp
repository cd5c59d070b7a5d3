// Built as a plugin and as its host, which goes on after it has unloaded the plugin: see
// tests/builds/traps.
#include <dlfcn.h>

#include <vector>

#include <truemul/fmt.hpp>
#include <truemul/sum.hpp>

namespace {

bool formats_and_sums() {
  const std::vector<int> threes(100, 3);
  return fmt::format("{:.1f}", truemul::decimal(truemul::sum_of_products(threes, threes))) ==
         "900.0";
}

}  // namespace

#ifdef PLUGIN
extern "C" bool in_plugin() { return formats_and_sums(); }
#else
// NOLINTNEXTLINE(bugprone-exception-escape): an escaped exception fails the check, as it should
int main(int argc, char** argv) {
  void* const plugin = dlopen(argv[argc - 1], RTLD_NOW);
  if (plugin == nullptr || !reinterpret_cast<bool (*)()>(dlsym(plugin, "in_plugin"))()) return 1;
  dlclose(plugin);
  const bool is_unloaded = dlopen(argv[argc - 1], RTLD_NOW | RTLD_NOLOAD) == nullptr;
  return is_unloaded && formats_and_sums() ? 0 : 1;
}
#endif
