// The module `truemul._native`: products and formulas of one batch, and the errors. _native.pyi
// says what each function takes.
#include <exception>

#include "arrow.hpp"
#include "pool.hpp"

namespace python {
namespace {

/// A float is its binary value. An int or a Decimal comes as its digits.
dynamic_value constant_from(nb::handle value) {
  if (value.is_none()) return std::nullopt;
  if (nb::hasattr(value, "is_single")) return nb::cast<float>(value);
  if (nb::isinstance<nb::float_>(value)) return nb::cast<double>(value);
  if (nb::isinstance<nb::int_>(value)) return nb::cast<std::int64_t>(value);
  return parse<dynamic_decimal, rounding::exact>(nb::cast<std::string>(value));
}

std::vector<function_option> policies_in(nb::handle given) {
  std::vector<function_option> policies;
  for (const char* const name : {"overflow", "rounding"}) {
    if (const nb::object value = given.attr(name); !value.is_none())
      policies.push_back({name, {nb::cast<std::string>(value)}});
  }
  return policies;
}

void raise_in_python(const std::exception_ptr& thrown, void* /*payload*/) {
  const auto raise = [](const char* message, const error_info& error) {
    const nb::object row = error.row() == no_row ? nb::none() : nb::cast(error.row());
    const nb::object made = call_method(nb::module_::import_("truemul._errors"), "error_of",
                                        nb::bytes(message), nb::cast(to_string(error.kind())), row);
    PyErr_SetObject(made.type().ptr(), made.ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const std::bad_alloc&) {
    raise("there is not enough memory", {error_kind::no_memory, ""});
  } catch (const std::exception& any) {
    const auto* const error = dynamic_cast<const error_info*>(&any);
    if (error == nullptr) throw;
    raise(any.what(), *error);
  }
}

}  // namespace

multiply_options options_from(nb::handle given) {
  multiply_options options{.preferences = policies_in(given),
                           .a_is_scalar = nb::cast<bool>(given.attr("a_is_scalar")),
                           .b_is_scalar = nb::cast<bool>(given.attr("b_is_scalar"))};
  if (const nb::object rules = given.attr("rules"); !rules.is_none())
    options.rules = dynamic_rules(nb::cast<std::string>(rules));
  if (const nb::object format = given.attr("result_format"); !format.is_none())
    options.result_type = detail::from_arrow_format(nb::cast<std::string>(format)).value();
  return options;
}

formula_arguments::formula_arguments(nb::handle binding)
    : text(nb::cast<std::string>(binding.attr("text"))),
      fields(formula_fields(borrowed_schema(binding.attr("schema")).schema)),
      type(borrowed_schema(binding.attr("type")).type()),
      options(policies_in(binding)) {
  for (const auto [name, value] : nb::cast<nb::dict>(binding.attr("constants")))
    constants.push_back({nb::cast<std::string>(name), constant_from(value)});
}

}  // namespace python

NB_MODULE(_native, module) {  // NOLINT(performance-unnecessary-value-param): the macro declares it
  using namespace python;
  // At exit, a daemon thread keeps its objects alive, which is no leak.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(raise_in_python);
  module.def("backend_name", [] { return std::string(backend_name()); });
  module.def("formula_names", [](const std::string& text) { return formula_names(text); });

  module.def("multiply", [](nb::handle x, nb::handle y, nb::handle given, bool is_pooled) {
    const borrowed_array a(x);
    const borrowed_array b(y);
    multiply_options options = options_from(given);
    if (is_pooled) options.allocator = pool::allocator();
    return exported([&](ArrowSchema* schema, ArrowArray* array) {
      multiply_arrow(a.schema, a.array, b.schema, b.array, schema, array, options);
    });
  });

  nb::class_<bound_formula>(module, "Formula")
      .def("__init__",
           [](bound_formula* self, nb::handle binding) {
             const formula_arguments given(binding);
             new (self) bound_formula(bind_formula(given.text, given.fields, given.type,
                                                   given.options, given.constants));
           })
      .def("evaluate", [](const bound_formula& formula, nb::handle records) {
        const borrowed_array batch(records);
        return exported([&](ArrowSchema* schema, ArrowArray* array) {
          evaluate_arrow(formula, batch.schema, batch.array, schema, array, pool::allocator());
        });
      });

  add_sums(module);
}
