/* The vector type of one build, and the few operations that C has no operator for.
 *
 * LANES comes from the build: 1 (scalar), 2 (SSE2 or NEON), 4 (AVX2), or 8 (AVX-512, or two AVX2
 * registers where the compiler also takes C++).
 */
#ifndef ELLIPCAV_LANES_H
#define ELLIPCAV_LANES_H

#include <math.h>
#include <stdint.h>
#include <string.h>
#if LANES > 1 && defined(__x86_64__)
#include <immintrin.h>
#endif

#define LANES_FN static inline __attribute__((always_inline))
#define PAIR(i) _mm_loadu_pd(rows[i] + offset)
#define TWO_PAIRS(i, j) _mm256_insertf128_pd(_mm256_castpd128_pd256(PAIR(i)), PAIR(j), 1)

#ifdef __cplusplus
#include "halves.h"
#else

#if LANES == 1
typedef double vec;
typedef uint64_t bits;
typedef int mask;
#define lane(v, i) ((void)(i), (v))
#define none_of(m) (!(m))
#define all_of(m) (m)
#define invert(m) (!(m))
#define choose(m, a, b) ((m) ? (a) : (b))
#define vsqrt(v) sqrt(v)
#else
/* aligned(8) lets a vec be loaded from any array of doubles. */
typedef double vec __attribute__((vector_size(8 * LANES), aligned(8)));
typedef uint64_t bits __attribute__((vector_size(8 * LANES)));
#define lane(v, i) ((v)[i])
#endif

LANES_FN bits to_bits(vec v) { bits b; memcpy(&b, &v, sizeof b); return b; }
LANES_FN vec from_bits(bits b) { vec v; memcpy(&v, &b, sizeof v); return v; }
LANES_FN vec splat(double x) { return x - (vec){0}; }
LANES_FN vec vabs(vec v) { return from_bits(to_bits(v) & (UINT64_MAX >> 1)); }

#if LANES == 8
typedef __mmask8 mask;
#define less(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define at_most(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ)
#define equal(a, b) _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ)
#define invert(m) ((mask)~(m))
#define none_of(m) ((mask)(m) == 0)
#define all_of(m) ((mask)(m) == 0xff)
#define choose(m, a, b) _mm512_mask_blend_pd(m, b, a)
#define vsqrt(v) _mm512_sqrt_pd(v)
#else
#define less(a, b) ((mask)((a) < (b)))
#define at_most(a, b) ((mask)((a) <= (b)))
#define equal(a, b) ((mask)((a) == (b)))
#endif

#if LANES == 2 || LANES == 4
typedef bits mask;
#define invert(m) (~(m))
#define all_of(m) none_of(invert(m))
#if LANES == 4
#define none_of(m) (_mm256_movemask_pd(from_bits(m)) == 0)
#define choose(m, a, b) _mm256_blendv_pd(b, a, from_bits(m))
#define vsqrt(v) _mm256_sqrt_pd(v)
#else
LANES_FN int none_of(mask m) { return !(m[0] | m[1]); }
LANES_FN vec choose(mask m, vec a, vec b) { return from_bits((m & to_bits(a)) | (~m & to_bits(b))); }
LANES_FN vec vsqrt(vec v) { return (vec){sqrt(v[0]), sqrt(v[1])}; }
#endif
#endif

/* Both give b where either argument is NaN. */
#if LANES == 8
#define vmin(a, b) _mm512_min_pd(a, b)
#define vmax(a, b) _mm512_max_pd(a, b)
#elif LANES == 4
#define vmin(a, b) _mm256_min_pd(a, b)
#define vmax(a, b) _mm256_max_pd(a, b)
#else
LANES_FN vec vmin(vec a, vec b) { return choose(less(a, b), a, b); }
LANES_FN vec vmax(vec a, vec b) { return choose(less(b, a), a, b); }
#endif

/* Each lane has a row of its own. Load two neighbouring entries of every row, as two vectors. */
LANES_FN void load_pairs(const double **rows, int offset, vec *first, vec *second) {
#if LANES == 8 || LANES == 4
#if LANES == 8
    __m512d even = _mm512_insertf64x4(_mm512_castpd256_pd512(TWO_PAIRS(0, 2)), TWO_PAIRS(4, 6), 1);
    __m512d odd = _mm512_insertf64x4(_mm512_castpd256_pd512(TWO_PAIRS(1, 3)), TWO_PAIRS(5, 7), 1);
    *first = _mm512_unpacklo_pd(even, odd);
    *second = _mm512_unpackhi_pd(even, odd);
#else
    __m256d even = TWO_PAIRS(0, 2), odd = TWO_PAIRS(1, 3);
    *first = _mm256_unpacklo_pd(even, odd);
    *second = _mm256_unpackhi_pd(even, odd);
#endif
#elif LANES == 2
    *first = (vec){rows[0][offset], rows[1][offset]};
    *second = (vec){rows[0][offset + 1], rows[1][offset + 1]};
#else
    *first = rows[0][offset];
    *second = rows[0][offset + 1];
#endif
}

#if LANES == 8
#define lowest(v) _mm512_reduce_min_pd(v)
#define highest(v) _mm512_reduce_max_pd(v)
#else
LANES_FN double highest(vec v) {
    double top = lane(v, 0);
    for (int i = 1; i < LANES; i++) top = lane(v, i) > top ? lane(v, i) : top;
    return top;
}
LANES_FN double lowest(vec v) { return -highest(-v); }
#endif

#endif
#endif
