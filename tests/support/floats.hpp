// A rational rounded to a float, by MPFR.
#pragma once

#include <cmath>

#include "support/rational.hpp"

// MPFR declares its functions on rationals only after GMP's header.
#include <mpfr.h>

namespace oracle {

template <class F>
F by_mpfr(const mpq_class& x, mpfr_rnd_t direction) {
  // Rounding to odd with bits to spare leaves the final rounding the only one that counts.
  mpfr_t wide;
  mpfr_init2(wide, 200);
  if (mpfr_set_q(wide, x.get_mpq_t(), MPFR_RNDZ) != 0 && mpfr_min_prec(wide) < 200) {
    x > 0 ? mpfr_nextabove(wide) : mpfr_nextbelow(wide);
  }
  const F rounded = sizeof(F) == 4 ? static_cast<F>(mpfr_get_flt(wide, direction))
                                   : static_cast<F>(mpfr_get_d(wide, direction));
  mpfr_clear(wide);
  return rounded;
}

/// The rounding of a non-zero value. MPFR has only one way to break a tie, so ties are found here.
template <class F>
std::optional<F> as_float(const mpq_class& x, mode how) {
  if (how == mode::ceiling) return by_mpfr<F>(x, MPFR_RNDU);
  if (how == mode::floor) return by_mpfr<F>(x, MPFR_RNDD);
  const F inner = by_mpfr<F>(x, MPFR_RNDZ);
  const F outer = by_mpfr<F>(x, MPFR_RNDA);
  if (how == mode::exact && inner != outer) return std::nullopt;
  if (how == mode::exact || how == mode::truncate) return inner;
  if (how == mode::away_from_zero) return outer;
  const mpq_class beyond = mpq_class(sgn(x)) << std::numeric_limits<F>::max_exponent;
  const bool tie = 2 * x == value_of(inner) + (std::isinf(outer) ? beyond : value_of(outer));
  if (!tie || how == mode::tie_to_even) return by_mpfr<F>(x, MPFR_RNDN);
  if (how == mode::tie_to_odd) return by_mpfr<F>(x, MPFR_RNDN) == inner ? outer : inner;
  if (how == mode::tie_toward_positive) return std::max(inner, outer);
  if (how == mode::tie_toward_negative) return std::min(inner, outer);
  return how == mode::tie_away_from_zero ? outer : inner;
}

}  // namespace oracle
