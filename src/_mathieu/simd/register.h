/* One register of WIDTH doubles, and the few operations that C has no operator for.
 *
 * WIDTH is 1 (scalar), 2 (SSE2 or NEON), 4 (AVX2) or 8 (AVX-512).
 */
#if WIDTH == 1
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
typedef double vec __attribute__((vector_size(8 * WIDTH), aligned(8)));
typedef uint64_t bits __attribute__((vector_size(8 * WIDTH)));
#ifndef __cplusplus
#define lane(v, i) ((v)[i])
#endif
#endif

LANES_FN bits to_bits(vec v) { bits b; memcpy(&b, &v, sizeof b); return b; }
LANES_FN vec from_bits(bits b) { vec v; memcpy(&v, &b, sizeof v); return v; }
LANES_FN vec splat(double x) { return x - (vec){0}; }
LANES_FN vec vabs(vec v) { return from_bits(to_bits(v) & (UINT64_MAX >> 1)); }

#if WIDTH == 2 || WIDTH == 4
typedef bits mask;
LANES_FN mask invert(mask m) { return ~m; }
#endif

#if WIDTH == 8
typedef __mmask8 mask;
LANES_FN mask less(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
LANES_FN mask at_most(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ); }
LANES_FN mask equal(vec a, vec b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
LANES_FN mask invert(mask m) { return ~m; }
LANES_FN int none_of(mask m) { return m == 0; }
LANES_FN int all_of(mask m) { return m == 0xff; }
LANES_FN vec choose(mask m, vec a, vec b) { return _mm512_mask_blend_pd(m, b, a); }
LANES_FN vec vsqrt(vec v) { return _mm512_sqrt_pd(v); }
#else
LANES_FN mask less(vec a, vec b) { return (mask)(a < b); }
LANES_FN mask at_most(vec a, vec b) { return (mask)(a <= b); }
LANES_FN mask equal(vec a, vec b) { return (mask)(a == b); }
#endif

#if WIDTH == 4
LANES_FN int none_of(mask m) { return _mm256_movemask_pd(from_bits(m)) == 0; }
LANES_FN int all_of(mask m) { return _mm256_movemask_pd(from_bits(m)) == 0xf; }
LANES_FN vec choose(mask m, vec a, vec b) { return _mm256_blendv_pd(b, a, from_bits(m)); }
LANES_FN vec vsqrt(vec v) { return _mm256_sqrt_pd(v); }
#elif WIDTH == 2
LANES_FN int none_of(mask m) { return !(m[0] | m[1]); }
LANES_FN int all_of(mask m) { return none_of(invert(m)); }
LANES_FN vec choose(mask m, vec a, vec b) { return from_bits((m & to_bits(a)) | (~m & to_bits(b))); }
LANES_FN vec vsqrt(vec v) { return (vec){sqrt(v[0]), sqrt(v[1])}; }
#endif

/* vmin and vmax give b where either argument is NaN. */
#if WIDTH == 8
LANES_FN vec vmin(vec a, vec b) { return _mm512_min_pd(a, b); }
LANES_FN vec vmax(vec a, vec b) { return _mm512_max_pd(a, b); }
LANES_FN double highest(vec v) { return _mm512_reduce_max_pd(v); }
#elif WIDTH == 4
LANES_FN vec vmin(vec a, vec b) { return _mm256_min_pd(a, b); }
LANES_FN vec vmax(vec a, vec b) { return _mm256_max_pd(a, b); }
LANES_FN double highest(vec v) {
    __m128d two = _mm_max_pd(_mm256_castpd256_pd128(v), _mm256_extractf128_pd(v, 1));
    return two[0] > two[1] ? two[0] : two[1];
}
#else
LANES_FN vec vmin(vec a, vec b) { return choose(less(a, b), a, b); }
LANES_FN vec vmax(vec a, vec b) { return choose(less(b, a), a, b); }
LANES_FN double highest(vec v) { return lane(v, WIDTH - 1) > lane(v, 0) ? lane(v, WIDTH - 1) : lane(v, 0); }
#endif
LANES_FN double lowest(vec v) { return -highest(-v); }

/* Each lane has a row of its own. Load four neighbouring entries of every row, as four vectors. */
LANES_FN void load_columns(const double **rows, int offset, vec *columns) {
#if WIDTH == 8
#define ROWS(i) _mm512_insertf64x4( \
    _mm512_castpd256_pd512(_mm256_loadu_pd(rows[i] + offset)), _mm256_loadu_pd(rows[i + 4] + offset), 1)
    __m512i first = {0, 1, 8, 9, 4, 5, 12, 13}, second = {2, 3, 10, 11, 6, 7, 14, 15};
    __m512d a = ROWS(0), b = ROWS(1), c = ROWS(2), d = ROWS(3);
    __m512d ab_even = _mm512_unpacklo_pd(a, b), ab_odd = _mm512_unpackhi_pd(a, b);
    __m512d cd_even = _mm512_unpacklo_pd(c, d), cd_odd = _mm512_unpackhi_pd(c, d);
    columns[0] = _mm512_permutex2var_pd(ab_even, first, cd_even);
    columns[1] = _mm512_permutex2var_pd(ab_odd, first, cd_odd);
    columns[2] = _mm512_permutex2var_pd(ab_even, second, cd_even);
    columns[3] = _mm512_permutex2var_pd(ab_odd, second, cd_odd);
#elif WIDTH == 4
#define ROWS(i, k) _mm256_loadu2_m128d(rows[i + 2] + offset + k, rows[i] + offset + k)
    for (int k = 0; k < 4; k += 2) {
        __m256d even = ROWS(0, k), odd = ROWS(1, k);
        columns[k] = _mm256_unpacklo_pd(even, odd);
        columns[k + 1] = _mm256_unpackhi_pd(even, odd);
    }
#elif WIDTH == 2
    for (int k = 0; k < 4; k++) columns[k] = (vec){rows[0][offset + k], rows[1][offset + k]};
#else
    for (int k = 0; k < 4; k++) columns[k] = rows[0][offset + k];
#endif
}
