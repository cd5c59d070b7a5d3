// Arrow's PyCapsule interface: borrowing Python's arrays, and handing over ours.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <utility>

#include <truemul/bound_formula.hpp>

#include "gil.hpp"

namespace python {

namespace nb = nanobind;
using namespace truemul;

/// Every call of Python code goes through this, since any such code may let go of the GIL.
template <std::derived_from<nb::handle>... Arguments>
nb::object call_method(nb::handle source, const char* name, const Arguments&... arguments) {
  const nb::object method = source.attr(name);
  PyObject* const answer = sleeping_at_exit(
      [&] { return PyObject_CallFunctionObjArgs(method.ptr(), arguments.ptr()..., nullptr); });
  if (answer == nullptr) throw nb::python_error();
  return nb::steal(answer);
}

/// The structure in a capsule of that name. Anything else raises Python's own error.
template <class Structure>
Structure& opened(nb::handle capsule, const char* name) {
  void* const pointer = PyCapsule_GetPointer(capsule.ptr(), name);
  if (pointer == nullptr) throw nb::python_error();
  return *static_cast<Structure*>(pointer);
}

/// The schema of an object with `__arrow_c_schema__`, which its capsule keeps alive.
struct borrowed_schema {
  nb::object capsule;
  const ArrowSchema& schema = opened<ArrowSchema>(capsule, "arrow_schema");

  explicit borrowed_schema(nb::handle source)
      : capsule(call_method(source, "__arrow_c_schema__")) {}

  [[nodiscard]] data_type type() const { return detail::type_in_schema(&schema).value(); }
};

/// The same for an object with `__arrow_c_array__`.
struct borrowed_array {
  nb::object capsules;
  const ArrowSchema& schema = opened<ArrowSchema>(capsules[0], "arrow_schema");
  const ArrowArray& array = opened<ArrowArray>(capsules[1], "arrow_array");

  explicit borrowed_array(nb::handle source) : capsules(call_method(source, "__arrow_c_array__")) {}
};

/// An Arrow structure that releases what it holds, unless a consumer has moved that out.
template <class Structure>
struct owned : Structure {
  owned() : Structure{} {}
  owned(const owned&) = delete;
  owned& operator=(const owned&) = delete;

  ~owned() {
    if (this->release != nullptr) this->release(this);
  }
};

template <class Structure>
nb::capsule empty_capsule(const char* name) {
  Structure* const made = new owned<Structure>;
  return {made, name, [](void* held) noexcept {
            delete static_cast<owned<Structure>*>(static_cast<Structure*>(held));
          }};
}

/// Calls `make(schema, array)` without the GIL, and returns the two capsules that it has filled.
template <class Make>
nb::tuple exported(Make make) {
  const nb::capsule schema = empty_capsule<ArrowSchema>("arrow_schema");
  const nb::capsule array = empty_capsule<ArrowArray>("arrow_array");
  auto* const out_schema = static_cast<ArrowSchema*>(schema.data());
  auto* const out_array = static_cast<ArrowArray*>(array.data());
  {
    const without_gil unlocked;
    make(out_schema, out_array);
  }
  return nb::make_tuple(schema, array);
}

/// From a `truemul.Options`.
multiply_options options_from(nb::handle given);

/// The arguments of `bind_formula`, from a `truemul._options.Binding`.
struct formula_arguments {
  std::string text;
  std::vector<formula_field> fields;
  data_type type;
  std::vector<function_option> options;
  std::vector<formula_constant> constants;

  explicit formula_arguments(nb::handle binding);
};

void add_sums(nb::module_& module);

}  // namespace python
