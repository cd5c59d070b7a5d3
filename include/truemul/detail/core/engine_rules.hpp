// The rule sets that are named for engines. `sum_type` is the type of an engine's SUM, given that
// of its argument. tests/interop holds each to its engine.
#pragma once

#include <truemul/detail/core/rule_set.hpp>

namespace TRUEMUL_DETAIL {

/// The types that an engine's numeric columns have.
constexpr bool is_column_number(data_type type) noexcept {
  return type.is_integer() || type.is_floating() || type.is_sql_decimal();
}

/// An integer type as the DECIMAL that holds it, with `bigint_digits` for an int64.
constexpr data_type as_decimal(data_type type, int bigint_digits = 19) noexcept {
  if (!type.is_integer()) return type;
  return {type_id::sql_decimal,
          type.id == type_id::int64 ? bigint_digits : smaller(digits_of(type), 38), 0};
}

/// The most digits that Arrow keeps in a width.
constexpr int digits_in(int bytes) noexcept { return bytes <= 8 ? bytes / 4 * 9 : bytes / 16 * 38; }

constexpr promotion decimal_result(data_type a, data_type b, int precision, int scale,
                                   int arrow_bytes = 16) noexcept {
  promotion answer = data_type{decimal_kind(a, b), precision, scale};
  answer.conventions.arrow_bytes = arrow_bytes;
  answer.conventions.most_digits = digits_in(arrow_bytes);
  return answer;
}

/// The narrowest integer type of up to `most_bytes` that holds both, to which both are cast.
constexpr promotion common_integer(data_type a, data_type b, int most_bytes) noexcept {
  const bool has_sign = a.is_signed_integer() || b.is_signed_integer();
  const auto needs = [=](data_type type) {
    return type.is_signed_integer() == has_sign
               ? type.bytes
               : larger(type.bytes, smaller(2 * type.bytes, most_bytes));
  };
  const data_type common = integer_id(has_sign, larger(needs(a), needs(b)));
  return promotion(common).casting(common, common);
}

constexpr type_id wider_float(data_type a, data_type b) noexcept {
  return either_is(type_id::float64, a, b) ? type_id::float64 : type_id::float32;
}

/// An interval keeps its type. `method` is for a float factor.
constexpr promotion interval_rows(data_type a, data_type b, interval_method method) noexcept {
  const data_type by = a.is_interval() ? b : a;
  if (!is_column_number(by) || (!a.is_interval() && !b.is_interval())) return refusal::unlisted;
  promotion answer = a.is_interval() ? a : b;
  if (by.is_floating()) answer.conventions.intervals = method;
  return answer;
}

/// Arrow C++ and DataFusion scale a duration by integers alone. Neither multiplies an interval of
/// several fields, so that product is the exact one.
constexpr promotion arrow_interval_rows(data_type a, data_type b) noexcept {
  const bool listed =
      a.is_integer() || b.is_integer() || is_split_interval(a) || is_split_interval(b);
  if (!listed) return refusal::unlisted;
  const promotion answer = interval_rows(a, b, interval_method::exact);
  return is_split_interval(answer.type) ? answer : answer.casting(type_id::int64, type_id::int64);
}

/// Why an engine with SQL's own DECIMAL(p <= 38, 0 <= s <= p) has no such operands.
constexpr refusal beyond_standard_sql(data_type a, data_type b) noexcept {
  if (larger(a.precision, b.precision) > 38) return refusal::too_many_digits;
  const bool has_odd_scale =
      smaller(a.scale, b.scale) < 0 || a.scale > a.precision || b.scale > b.precision;
  return has_odd_scale ? refusal::unlisted : refusal::none;
}

/// A SQL decimal with more whole digits, up to a cap. Any other type is itself.
constexpr data_type with_more_digits(data_type type, int more, int cap) noexcept {
  if (!type.is_sql_decimal()) return type;
  type.precision = larger(type.precision, smaller(type.precision + more, cap));
  type.bytes = larger(type.bytes, bytes_for(type.precision));
  return type;
}

/// SUM in most engines: 64 bits for an integer or a float, and for a decimal more digits, as far as
/// its storage holds them.
constexpr data_type usual_sum(data_type type, int more_digits) noexcept {
  if (type.is_integer()) return integer_id(type.is_signed_integer(), larger(type.bytes, 8));
  if (type.is_floating()) return type_id::float64;
  return with_more_digits(type, more_digits, digits_in(type.bytes));
}

/// Spark's casts in ANSI mode, and the product's type before any cap.
constexpr promotion spark_table(data_type a, data_type b) noexcept {
  for (const data_type type : {a, b}) {
    if (type.is_integer() && (!type.is_signed_integer() || type.bytes > 8))
      return refusal::unlisted;
  }
  if (const refusal why = beyond_standard_sql(a, b); why != refusal::none) return why;
  if (!is_column_number(a) || !is_column_number(b)) {
    return interval_rows(a, b, interval_method::one_double);
  }
  if (a.is_floating() || b.is_floating()) return a.id == b.id ? a.id : type_id::float64;
  if (a.is_integer() && b.is_integer()) return common_integer(a, b, 8);
  a = as_decimal(a, 20);
  b = as_decimal(b, 20);
  return decimal_result(a, b, a.precision + b.precision + 1, a.scale + b.scale);
}

}  // namespace TRUEMUL_DETAIL

namespace truemul::rules {

/// Substrait, and SQL Server's decimals: (p1 + p2 + 1, s1 + s2), shedding past 38 digits. Nothing
/// is cast implicitly.
struct substrait {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    if (a.is_sql_decimal() && b.is_sql_decimal()) {
      if (a.precision > 38 || b.precision > 38) return refusal::too_many_digits;
      return detail::shed(detail::decimal_kind(a, b), a.precision + b.precision + 1,
                          a.scale + b.scale, 38);
    }
    if (a.is_interval() && b.is_signed_integer()) return a;
    if (b.is_interval() && a.is_signed_integer()) return b;
    if (!(a.is_integer() || a.is_floating()) || !(b.is_integer() || b.is_floating())) {
      return refusal::unlisted;
    }
    if (a.id != b.id) return refusal::different_types;
    return a;
  }
  TRUEMUL_TAGGED static constexpr data_type sum_type(data_type product) noexcept {
    return product.is_sql_decimal() ? detail::with_more_digits(product, 38, 38)
                                    : detail::usual_sum(product, 0);
  }
};

/// Arrow C++'s `multiply_checked`: (p1 + p2 + 1, s1 + s2), refused past 38 digits, or 76 with a
/// 256-bit operand.
struct arrow {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    using namespace detail;
    if (!is_column_number(a) || !is_column_number(b)) return arrow_interval_rows(a, b);
    if (a.is_floating() || b.is_floating()) {
      const bool has_decimal = a.is_sql_decimal() || b.is_sql_decimal();
      promotion answer = has_decimal ? type_id::float64 : wider_float(a, b);
      answer.conventions.limits_integers = true;
      return answer;
    }
    if (a.is_integer() && b.is_integer()) {
      return common_integer(a, b, larger(8, larger(a.bytes, b.bytes)));
    }
    if (a.scale < 0 || b.scale < 0) return refusal::unlisted;
    const int bytes = a.bytes == 32 || b.bytes == 32 ? 32 : 16;
    const int precision = digits_of(a) + digits_of(b) + 1;
    if (precision > digits_in(bytes)) return refusal::too_many_digits;
    return decimal_result(a, b, precision, a.scale + b.scale, bytes);
  }

  TRUEMUL_TAGGED static constexpr data_type sum_type(data_type product) noexcept {
    return detail::usual_sum(product, max_sql_precision);
  }
};

/// DuckDB: (p1 + p2, s1 + s2), capped at 18 digits where that avoids 128 bits, and else at 38.
struct duckdb {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    using namespace detail;
    if (const refusal why = beyond_standard_sql(a, b); why != refusal::none) return why;
    if (!is_column_number(a) || !is_column_number(b)) return intervals(a, b);
    if (a.is_floating() || b.is_floating()) return wider_float(a, b);
    if (a.is_integer() && b.is_integer()) return integers(a, b);
    a = as_decimal(a);
    b = as_decimal(b);
    const int scale = a.scale + b.scale;
    if (scale > 38) return refusal::too_many_digits;
    const int cap = larger(a.precision, b.precision) <= 18 && scale < 18 ? 18 : 38;
    return decimal_result(a, b, smaller(a.precision + b.precision, cap), scale).casting(a, b);
  }

  TRUEMUL_TAGGED static constexpr data_type sum_type(data_type product) noexcept {
    if (product.is_integer())
      return product.id == type_id::uint128 ? type_id::float64 : type_id::int128;
    return detail::usual_sum(product, max_sql_precision);
  }

 private:
  /// Where neither type holds the other, it goes straight to BIGINT, HUGEINT or DOUBLE.
  TRUEMUL_TAGGED static constexpr promotion integers(data_type a, data_type b) noexcept {
    const data_type common = detail::common_integer(a, b, 16).type;
    if (common.is_signed_integer() && detail::either_is(type_id::uint128, a, b)) {
      return type_id::float64;
    }
    return common == a || common == b || common.bytes == 16 ? common : type_id::int64;
  }

  /// A factor that BIGINT does not hold is a DOUBLE, and then a fraction of a month becomes days.
  TRUEMUL_TAGGED static constexpr promotion intervals(data_type a, data_type b) noexcept {
    promotion answer = detail::interval_rows(a, b, detail::interval_method::exact);
    const data_type by = a.is_interval() ? b : a;
    if (answer.refused != refusal::none) return answer;
    if (by.is_integer() && detail::digits_of(by) <= 19) {
      // Its own INTERVAL refuses a factor beyond INTEGER, whatever the product.
      const bool is_its_own = answer.type.id == type_id::month_day_nano_interval;
      return is_its_own ? answer.casting(type_id::int32, type_id::int32) : answer;
    }
    answer.conventions.intervals = detail::interval_method::cascade_of_doubles;
    if (answer.type.id == type_id::year_month_interval ||
        answer.type.id == type_id::month_interval) {
      answer.type = type_id::month_day_nano_interval;
    }
    return answer;
  }
};

/// Spark in ANSI mode: (p1 + p2 + 1, s1 + s2), shedding past 38 digits.
struct spark {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    promotion answer = detail::spark_table(a, b);
    data_type& type = answer.type;
    if (type.is_sql_decimal()) type = detail::shed(type.id, type.precision, type.scale, 38).type;
    return answer;
  }

  TRUEMUL_TAGGED static constexpr data_type sum_type(data_type product) noexcept {
    return detail::usual_sum(product, 10);
  }
};

/// The same with `spark.sql.decimalOperations.allowPrecisionLoss=false`: both are capped at 38.
struct spark_keep_scale {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    promotion answer = detail::spark_table(a, b);
    data_type& type = answer.type;
    if (type.is_sql_decimal()) {
      type = {type.id, detail::smaller(type.precision, 38), detail::smaller(type.scale, 38)};
    }
    return answer;
  }

  TRUEMUL_TAGGED static constexpr data_type sum_type(data_type product) noexcept {
    return spark::sum_type(product);
  }
};

/// DataFusion: (p1 + p2 + 1, s1 + s2), capped at what the operands' storage holds. So the width
/// matters: its SQL type DECIMAL(15,2) is `sql_decimal<15, 2, 16>`.
struct datafusion {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    using namespace detail;
    if (!is_column_number(a) || !is_column_number(b)) return arrow_interval_rows(a, b);
    if (a.is_floating() || b.is_floating()) return wider_float(a, b);
    if (a.is_integer() && b.is_integer()) {
      const promotion common = common_integer(a, b, 16);
      if (common.type.bytes <= 8 || a.bytes == 16 || b.bytes == 16) return common;
      return decimal_result(a, b, 38, 0);
    }
    const int bytes = larger(a.is_integer() ? 0 : a.bytes, b.is_integer() ? 0 : b.bytes);
    const int cap = digits_in(bytes);
    const bool has_two_widths = a.is_sql_decimal() && b.is_sql_decimal() && a.bytes != b.bytes;
    for (const data_type type : {a, b}) {
      // An integer that the decimal's storage cannot hold takes over, and the fraction is lost.
      if (type.is_integer() && as_decimal(type, 20).precision > cap) {
        return promotion(type).casting(type, type);
      }
    }
    a = as_decimal(a, 20);
    b = as_decimal(b, 20);
    const int scale = larger(a.scale, b.scale);
    const int whole = larger(a.precision - a.scale, b.precision - b.scale);
    if (has_two_widths) {
      if (whole + scale > cap) return refusal::too_many_digits;
      a = {a.id, whole + scale, scale};
      b = {b.id, whole + scale, scale};
    }
    const int precision = smaller(a.precision + b.precision + 1, cap);
    if (a.scale + b.scale > precision) return refusal::too_many_digits;
    return decimal_result(a, b, precision, a.scale + b.scale, bytes);
  }

  TRUEMUL_TAGGED static constexpr data_type sum_type(data_type product) noexcept {
    return detail::usual_sum(product, 10);
  }
};

/// Polars: (38, max(s1, s2)), with ties to even.
struct polars {
  TRUEMUL_TAGGED static constexpr promotion promote(data_type a, data_type b) noexcept {
    using namespace detail;
    if (const refusal why = beyond_standard_sql(a, b); why != refusal::none) return why;
    if (!is_column_number(a) || !is_column_number(b)) {
      if (a.is_sql_decimal() || b.is_sql_decimal()) return refusal::unlisted;
      const bool in_floats = either_is(type_id::float32, a, b);
      return interval_rows(a, b,
                           in_floats ? interval_method::one_float : interval_method::one_double)
          .rounding_by(rounding::truncate{});
    }
    if (a.is_floating() || b.is_floating()) {
      const auto suits_float = [](data_type x) { return x.id == type_id::float32 || x.bytes <= 2; };
      return suits_float(a) && suits_float(b) ? type_id::float32 : type_id::float64;
    }
    if (a.is_integer() && b.is_integer()) return common_integer(a, b, 16);
    return decimal_result(a, b, 38, larger(a.scale, b.scale)).rounding_by(rounding::tie_to_even{});
  }

  TRUEMUL_TAGGED static constexpr data_type sum_type(data_type product) noexcept {
    return product.is_integer() && product.bytes <= 2 ? data_type{type_id::int64} : product;
  }
};

}  // namespace truemul::rules
