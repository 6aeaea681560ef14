/* Eight lanes as two AVX2 registers. The recurrences wait on their own last step, so a second
 * vector in flight is nearly free.
 *
 * GCC keeps a vector that is wider than a register in memory, but a struct's members in registers.
 * A struct needs C++ for its operators, and nothing else of C++ is used.
 */
typedef double half __attribute__((vector_size(32), aligned(8)));
typedef uint64_t half_bits __attribute__((vector_size(32)));
struct vec { half low, high; };
struct bits { half_bits low, high; };
typedef bits mask;

#define OPERATOR(type, scalar, op) \
    LANES_FN type operator op(type a, type b) { return {a.low op b.low, a.high op b.high}; } \
    LANES_FN type operator op(type a, scalar b) { return {a.low op b, a.high op b}; } \
    LANES_FN type operator op(scalar a, type b) { return {a op b.low, a op b.high}; }
OPERATOR(vec, double, +) OPERATOR(vec, double, -) OPERATOR(vec, double, *) OPERATOR(vec, double, /)
OPERATOR(bits, uint64_t, +) OPERATOR(bits, uint64_t, -)
OPERATOR(bits, uint64_t, &) OPERATOR(bits, uint64_t, |) OPERATOR(bits, uint64_t, ^)
OPERATOR(bits, uint64_t, >>) OPERATOR(bits, uint64_t, <<)
LANES_FN vec operator-(vec v) { return {-v.low, -v.high}; }

#define COMPARISON(name, op) LANES_FN mask name(vec a, vec b) { \
    return {(half_bits)(a.low op b.low), (half_bits)(a.high op b.high)}; }
COMPARISON(less, <) COMPARISON(at_most, <=) COMPARISON(equal, ==)

LANES_FN double lane(vec v, int i) { double all[8]; memcpy(all, &v, sizeof v); return all[i]; }
LANES_FN bits to_bits(vec v) { return {(half_bits)v.low, (half_bits)v.high}; }
LANES_FN vec from_bits(bits b) { return {(half)b.low, (half)b.high}; }
LANES_FN vec splat(double x) { return {_mm256_set1_pd(x), _mm256_set1_pd(x)}; }
LANES_FN vec vabs(vec v) { return from_bits(to_bits(v) & (UINT64_MAX >> 1)); }
LANES_FN mask invert(mask m) { return {~m.low, ~m.high}; }
LANES_FN int none_of(mask m) { return _mm256_movemask_pd((half)(m.low | m.high)) == 0; }
LANES_FN int all_of(mask m) { return _mm256_movemask_pd((half)(m.low & m.high)) == 15; }
LANES_FN vec choose(mask m, vec a, vec b) {
    return {_mm256_blendv_pd(b.low, a.low, (half)m.low), _mm256_blendv_pd(b.high, a.high, (half)m.high)};
}
LANES_FN vec vsqrt(vec v) { return {_mm256_sqrt_pd(v.low), _mm256_sqrt_pd(v.high)}; }
LANES_FN vec vmin(vec a, vec b) { return {_mm256_min_pd(a.low, b.low), _mm256_min_pd(a.high, b.high)}; }
LANES_FN vec vmax(vec a, vec b) { return {_mm256_max_pd(a.low, b.low), _mm256_max_pd(a.high, b.high)}; }

LANES_FN double highest(vec v) {
    half four = _mm256_max_pd(v.low, v.high);
    __m128d two = _mm_max_pd(_mm256_castpd256_pd128(four), _mm256_extractf128_pd(four, 1));
    return two[0] > two[1] ? two[0] : two[1];
}
LANES_FN double lowest(vec v) { return -highest(-v); }

LANES_FN void load_pairs(const double **rows, int offset, vec *first, vec *second) {
    half a = TWO_PAIRS(0, 2), b = TWO_PAIRS(1, 3), c = TWO_PAIRS(4, 6), d = TWO_PAIRS(5, 7);
    *first = {_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d)};
    *second = {_mm256_unpackhi_pd(a, b), _mm256_unpackhi_pd(c, d)};
}
