/* Run-time detection of the instruction sets in meson.build. The two lists of features must agree. */
#if defined(__x86_64__)
#define runs_avx2() (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
#define runs_avx512() \
    (runs_avx2() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
#else
#define runs_avx2() 0
#define runs_avx512() 0
#endif
