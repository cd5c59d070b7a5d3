// Every method of multiplying vectors. A new one is a file that is named here. It needs base.inl,
// and no other method's code. Its `choose` may ask how many kernels the earlier methods offered.
#include <truemul/detail/product/kernels/base.inl>

// The methods.
#include <truemul/detail/product/kernels/any_numbers.inl>
#include <truemul/detail/product/kernels/estimated.inl>
#include <truemul/detail/product/kernels/floats.inl>
#include <truemul/detail/product/kernels/integers.inl>
#include <truemul/detail/product/kernels/long_dotnet.inl>
#include <truemul/detail/product/kernels/long_rescaled.inl>
#include <truemul/detail/product/kernels/lossless.inl>
#include <truemul/detail/product/kernels/nearest_floats.inl>
#include <truemul/detail/product/kernels/rescaled.inl>
#include <truemul/detail/product/kernels/short_dotnet.inl>

/// Of two methods that take a spec, the earlier runs first, and the later does what that gives up
/// on.
constexpr auto product_methods(tag /*backend*/) noexcept {
  return std::tuple<integers, lossless, rescaled, estimated, long_rescaled, short_dotnet,
                    long_dotnet, plain_floats, nearest_floats, floats, any_numbers>();
}
