/* Run-time detection of the instruction sets in meson.build. The two lists of features must agree.
 *
 * It asks the processor itself, because __builtin_cpu_supports needs a run-time library that
 * clang-cl does not link.
 */
#if defined(__x86_64__)
#include <cpuid.h>

/* Whether the processor has these features, and the system saves these registers. */
static int runs(unsigned extended_features, unsigned saved_registers) {
    unsigned a, b, c, d, basic_features = bit_OSXSAVE | bit_AVX | bit_FMA;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic_features) != basic_features) return 0;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & saved_registers) != saved_registers) return 0;
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & extended_features) == extended_features;
}
/* Bits 1 and 2 are the XMM and YMM registers, and 5 to 7 those of AVX-512. */
#define runs_avx2() runs(bit_AVX2, 0x06)
#define runs_avx512() runs(bit_AVX2 | bit_AVX512F | bit_AVX512DQ, 0xe6)
#else
#define runs_avx2() 0
#define runs_avx512() 0
#endif
