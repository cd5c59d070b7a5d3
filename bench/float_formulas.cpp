// Formulas with a float in them, beside the operators, which are not exact, and CGAL, which is.
#include <array>
#include <compare>

#include <truemul/formula.hpp>

#include "lines.hpp"

#ifdef HAVE_CGAL
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#endif

namespace bench {
namespace {

using namespace truemul;

struct point {
  double x, y;
};
using segment = std::array<point, 2>;

double any_double() { return static_cast<double>(between(1, 1 << 30)) / 1000; }
point any_point() { return {any_double(), any_double()}; }

/// `third(segment)` gives the point that is tested against a segment.
template <class Ends, class Third>
void add_orientation(const std::string& work, Ends ends, Third third, double target) {
  const auto segments = column_of([ends] { return segment{ends(), ends()}; });
  std::size_t row = 0;
  const auto points = column_of([&] { return third(segments[row++]); });
  const auto out = column<int>();
  const std::string ours =
      measure_lines(work + "/truemul", segments, points, out, [](const segment& s, const point& c) {
        const auto& [a, b] = s;
        const std::partial_ordering side = (unrounded(b.x) - a.x) * (unrounded(c.y) - a.y) <=>
                                           (unrounded(b.y) - a.y) * (unrounded(c.x) - a.x);
        return int{std::is_gt(side)} - int{std::is_lt(side)};
      });
  compare(work, ours,
          {measure_lines(work + "/operators, not exact", segments, points, out,
                         [](const segment& s, const point& c) {
                           const auto& [a, b] = s;
                           const double area =
                               (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
                           return int{area > 0} - int{area < 0};
                         })},
          target);
  const std::string peer = work + "/CGAL's exact predicate";
#ifdef HAVE_CGAL
  measure_lines(peer, segments, points, out, [](const segment& s, const point& c) {
    using exact_point = CGAL::Epick::Point_2;
    return static_cast<int>(CGAL::orientation(exact_point(s[0].x, s[0].y),
                                              exact_point(s[1].x, s[1].y), exact_point(c.x, c.y)));
  });
#endif
  compare(work + ", beside CGAL", ours, {peer});
}

void add_cross_product() {
  const std::string work = "a x b - c x d of doubles";
  const auto a = column_of(any_point);
  const auto b = column_of(any_point);
  const auto out = column<double>();
  compare(work,
          measure_lines(work + "/truemul", a, b, out,
                        [](const point& p, const point& q) {
                          return number_cast<double>(unrounded(p.x) * q.x - unrounded(p.y) * q.y);
                        }),
          {measure_lines(work + "/operators, not exact", a, b, out,
                         [](const point& p, const point& q) { return p.x * q.x - p.y * q.y; })},
          within(10));
}

void add_price_at_a_float_rate() {
  const std::string work = "a decimal x a double, to cents";
  const auto prices = column_of([] { return decimal(between(1, 1'000'000)) * 0.01_m; });
  const auto rates = column_of([] { return any_double() / 1e6; });
  const auto out = column<decimal>();
  compare(
      work,
      measure_lines(work + "/truemul", prices, rates, out,
                    [](decimal price, double rate) { return round(unrounded(price) * rate, 2); }),
      {measure_lines(work + "/a cast and operators, not exact", prices, rates, out,
                     [](decimal price, double rate) { return round(price * decimal(rate), 2); })});
}

}  // namespace

void add_float_formulas() {
  add_orientation(
      "orientation", any_point, [](const segment&) { return any_point(); }, within(2.5));
  const auto along = [](const segment& s, double t) {
    return point{s[0].x + t * (s[1].x - s[0].x), s[0].y + t * (s[1].y - s[0].y)};
  };
  add_orientation(
      "orientation, nearly in line", any_point, [along](const segment& s) { return along(s, 0.3); },
      0);
  const auto on_a_grid = [] {
    return point{static_cast<double>(between(0, 1000)), static_cast<double>(between(0, 1000))};
  };
  add_orientation(
      "orientation, in line on a grid", on_a_grid,
      [along](const segment& s) { return along(s, 2); }, 0);
  add_orientation("orientation, at an end", any_point, [](const segment& s) { return s[1]; }, 0);
  add_cross_product();
  add_price_at_a_float_rate();
}

}  // namespace bench
