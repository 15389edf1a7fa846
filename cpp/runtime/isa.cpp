#include "runtime/isa.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <string_view>

namespace graphkin {
namespace {

Isa isa_from_environment() {
    const char* variable = std::getenv("GRAPHKIN_SIMD");
    const std::string_view name = variable == nullptr ? "" : variable;
    if (name == "portable") return Isa::portable;
    if (name == "avx2") return Isa::avx2;
    return Isa::avx512;
}

std::atomic<Isa>& chosen_isa() {
    static std::atomic<Isa> chosen{std::min(widest_isa(), isa_from_environment())};
    return chosen;
}

}  // namespace

Isa widest_isa() {
#ifdef GRAPHKIN_X86
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return Isa::portable;
    const bool has_avx512 = __builtin_cpu_supports("avx512bw") &&
                            __builtin_cpu_supports("avx512dq") &&
                            __builtin_cpu_supports("avx512vl");
    return has_avx512 ? Isa::avx512 : Isa::avx2;
#else
    return Isa::portable;
#endif
}

Isa active_isa() { return chosen_isa().load(std::memory_order_relaxed); }

void limit_isa(Isa widest) { chosen_isa().store(std::min(widest, widest_isa())); }

}  // namespace graphkin
