// The sums of `truemul._native`. _native.pyi says what each function takes.
#include <mutex>
#include <optional>

#include <truemul/bound_formula_sum.hpp>

#include "arrow.hpp"

namespace python {
namespace {

/// A sum that threads may share, since its calls release the GIL.
template <class Sum>
class shared_sum {
 public:
  explicit shared_sum(Sum sum) : sum_(std::move(sum)) {}

  /// Returns `use(sum)`, which must not touch Python.
  template <class Use>
  auto with(Use use) {
    const without_gil unlocked;
    const std::scoped_lock only_user(mutex_);
    return use(sum_);
  }

 private:
  Sum sum_;
  std::mutex mutex_;
};

using whole_sum = shared_sum<bound_sum>;
using grouped_sum = shared_sum<bound_grouped_sum>;

/// A boolean array, or None.
class borrowed_filter {
 public:
  explicit borrowed_filter(nb::handle where) {
    if (where.is_none()) return;
    const ArrowSchema& schema = given_.emplace(where).schema;
    if (schema.release == nullptr || std::string_view(schema.format) != "b")
      detail::raise_bad_argument({"the filter is not a flat boolean array"});
  }

  [[nodiscard]] const ArrowArray* array() const noexcept {
    return given_ ? &given_->array : nullptr;
  }

 private:
  std::optional<borrowed_array> given_;
};

std::span<const std::uint8_t> span_of(const nb::bytes& state) {
  return {static_cast<const std::uint8_t*>(state.data()), state.size()};
}

nb::bytes bytes_of(const std::vector<std::uint8_t>& state) {
  return nb::bytes(state.data(), state.size());
}

/// The two ways to make either kind of sum.
template <class Sum>
nb::class_<shared_sum<Sum>> sum_class(nb::module_& module, const char* name) {
  using self = shared_sum<Sum>;
  return nb::class_<self>(module, name)
      .def("__init__",
           [](self* made, nb::handle a, nb::handle b, nb::handle options) {
             const auto bound = detail::bind_parts(
                 aggregate::sum_of_products, borrowed_schema(a).type(), borrowed_schema(b).type(),
                 options_from(options), {.is_exported = true});
             const Sum sum = detail::front_of<Sum>(bound).value();
             detail::check_arrow_has(sum.result_type()).value();
             new (made) self(sum);
           })
      .def("__init__", [](self* made, nb::handle binding) {
        const formula_arguments given(binding);
        new (made) self(detail::bind_summed_text<Sum>(given.text, given.fields, given.type,
                                                      given.options, given.constants)
                            .value());
      });
}

/// The structure of Arrow's C Stream Interface.
struct arrow_stream {
  int (*get_schema)(arrow_stream*, ArrowSchema*);
  int (*get_next)(arrow_stream*, ArrowArray*);
  const char* (*get_last_error)(arrow_stream*);
  void (*release)(arrow_stream*);
  void* private_data;
};

/// Adds two named columns of a struct array, in the rows that are not null as a whole.
void add_named_columns(bound_sum& sum, const ArrowSchema& schema, const ArrowArray& batch,
                       const std::string (&names)[2]) {
  using namespace detail;
  const aggregate_binding& bound = access::state(sum);
  check_record_structure(schema, batch).value();
  held_pair held(bound.operands, static_cast<std::size_t>(batch.length));
  for (std::size_t i = 0; i < 2; ++i) {
    const imported_array in =
        import_child({names[i].c_str(), bound.operands[i].type}, schema, batch);
    in.fault.value();
    held.hold(in.operand, in.run_offset);
  }
  add_batch(bound, held, {{record_validity(batch), {}}}, access::held(sum)).value();
}

void check_has_column(const ArrowSchema& schema, const std::string& name) {
  std::string others;
  for (const formula_field& field : formula_fields(schema)) {
    if (field.name == name) return;
    others += (others.empty() ? "'" : ", '") + field.name + "'";
  }
  detail::raise_bad_argument({"the stream has no column '", name, "', only [", others, "]"});
}

/// It reads a stream itself, because pyarrow refuses one that has any column of a type that it
/// lacks.
void add_stream(whole_sum& total, nb::handle source, const std::string& a, const std::string& b) {
  const nb::object capsule = call_method(source, "__arrow_c_stream__");
  auto& stream = opened<arrow_stream>(capsule, "arrow_array_stream");
  if (stream.release == nullptr) detail::raise_bad_argument({"the stream has been released"});
  // A reader may wait for threads of its own, which need the GIL.
  const auto read = [&stream](auto get, auto* into) {
    const without_gil unlocked;
    if (sleeping_at_exit([&] { return get(&stream, into); }) == 0) return;
    const char* const cause = stream.get_last_error(&stream);
    detail::raise_bad_argument(
        {"the stream failed: ", cause == nullptr ? "it gave no cause" : cause});
  };
  owned<ArrowSchema> schema;
  read(stream.get_schema, &schema);
  for (const std::string& name : {a, b}) check_has_column(schema, name);
  for (;;) {
    owned<ArrowArray> batch;
    read(stream.get_next, &batch);
    if (batch.release == nullptr) return;
    total.with([&](bound_sum& sum) { add_named_columns(sum, schema, batch, {a, b}); });
  }
}

nb::tuple value_of(whole_sum& total) {
  const dynamic_value value = total.with([](bound_sum& sum) { return sum.value(); });
  const auto fill = [&value](const batch_output& to) {
    std::memcpy(to.values, value.data(), static_cast<std::size_t>(value.type().bytes));
    return std::size_t{value.is_null()};
  };
  return exported([&](ArrowSchema* schema, ArrowArray* array) {
    detail::export_column(value.type(), 1, value.is_null(), {schema, array}, fill).error().value();
  });
}

void add_whole_sum(nb::module_& module) {
  using nb::arg;
  sum_class<bound_sum>(module, "Sum")
      .def(
          "add",
          [](whole_sum& total, nb::handle x, nb::handle y, nb::handle where) {
            const borrowed_array a(x);
            const borrowed_array b(y);
            const borrowed_filter filter(where);
            total.with([&](bound_sum& sum) {
              add_arrow(sum, a.schema, a.array, b.schema, b.array, filter.array());
            });
          },
          arg(), arg(), arg().none())
      .def("add_records",
           [](whole_sum& total, nb::handle records) {
             const borrowed_array batch(records);
             total.with([&](bound_sum& sum) { add_arrow(sum, batch.schema, batch.array); });
           })
      .def("add_stream", add_stream)
      .def("add_bytes",
           [](whole_sum& total, const nb::bytes& state) {
             total.with([bytes = span_of(state)](bound_sum& sum) { sum.add_bytes(bytes); });
           })
      .def("to_bytes",
           [](whole_sum& total) {
             return bytes_of(total.with([](bound_sum& sum) { return sum.to_bytes(); }));
           })
      .def("count",
           [](whole_sum& total) { return total.with([](bound_sum& sum) { return sum.count(); }); })
      .def("value", value_of);
}

void add_grouped_sum(nb::module_& module) {
  using nb::arg;
  sum_class<bound_grouped_sum>(module, "GroupedSum")
      .def("size",
           [](grouped_sum& totals) {
             return totals.with([](bound_grouped_sum& sum) { return sum.size(); });
           })
      .def("resize",
           [](grouped_sum& totals, std::size_t groups) {
             totals.with([=](bound_grouped_sum& sum) { sum.resize(groups); });
           })
      .def(
          "add",
          [](grouped_sum& totals, nb::handle x, nb::handle y, nb::handle numbers,
             nb::handle where) {
            const borrowed_array a(x);
            const borrowed_array b(y);
            const borrowed_array groups(numbers);
            const borrowed_filter filter(where);
            totals.with([&](bound_grouped_sum& sum) {
              add_arrow(sum, a.schema, a.array, b.schema, b.array, groups.schema, groups.array,
                        filter.array());
            });
          },
          arg(), arg(), arg(), arg().none())
      .def("add_records",
           [](grouped_sum& totals, nb::handle records, nb::handle numbers) {
             const borrowed_array batch(records);
             const borrowed_array groups(numbers);
             totals.with([&](bound_grouped_sum& sum) {
               add_arrow(sum, batch.schema, batch.array, groups.schema, groups.array);
             });
           })
      .def("merge",
           [](grouped_sum& totals, grouped_sum& other) {
             const bound_grouped_sum copy = other.with([](bound_grouped_sum& sum) { return sum; });
             totals.with([&](bound_grouped_sum& sum) { sum.merge(copy); });
           })
      .def("add_bytes",
           [](grouped_sum& totals, std::size_t group, const nb::bytes& state) {
             totals.with([group, bytes = span_of(state)](bound_grouped_sum& sum) {
               sum.add_bytes(group, bytes);
             });
           })
      .def("to_bytes",
           [](grouped_sum& totals, std::size_t group) {
             return bytes_of(
                 totals.with([=](bound_grouped_sum& sum) { return sum.to_bytes(group); }));
           })
      .def("values", [](grouped_sum& totals) {
        const bound_grouped_sum copy = totals.with([](bound_grouped_sum& sum) { return sum; });
        return exported(
            [&](ArrowSchema* schema, ArrowArray* array) { values_arrow(copy, schema, array); });
      });
}

}  // namespace

void add_sums(nb::module_& module) {
  add_whole_sum(module);
  add_grouped_sum(module);
}

}  // namespace python
