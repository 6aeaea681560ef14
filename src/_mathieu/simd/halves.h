/* A vector as two registers. The recurrences wait on their own last step, so a second register in
 * flight is nearly free.
 *
 * GCC keeps a vector that is wider than a register in memory, but a struct's members in registers.
 * A struct needs C++ for its operators, and nothing of C++'s library is used.
 */
struct vec { half::vec low, high; };
struct bits { half::bits low, high; };
struct mask { half::mask low, high; };

#define OPERATOR(type, op) LANES_FN type operator op(type a, type b) { \
    return {(half::type)(a.low op b.low), (half::type)(a.high op b.high)}; }
#define ARITHMETIC(type, scalar, op) OPERATOR(type, op) \
    LANES_FN type operator op(type a, scalar b) { return {a.low op b, a.high op b}; } \
    LANES_FN type operator op(scalar a, type b) { return {a op b.low, a op b.high}; }
ARITHMETIC(vec, double, +) ARITHMETIC(vec, double, -)
ARITHMETIC(vec, double, *) ARITHMETIC(vec, double, /)
ARITHMETIC(bits, uint64_t, +) ARITHMETIC(bits, uint64_t, -)
ARITHMETIC(bits, uint64_t, &) ARITHMETIC(bits, uint64_t, |) ARITHMETIC(bits, uint64_t, ^)
ARITHMETIC(bits, uint64_t, >>) ARITHMETIC(bits, uint64_t, <<)
OPERATOR(mask, &) OPERATOR(mask, |) OPERATOR(mask, ^)
LANES_FN vec operator-(vec v) { return {-v.low, -v.high}; }

#define UNARY(result, name, type) \
    LANES_FN result name(type a) { return {half::name(a.low), half::name(a.high)}; }
#define BINARY(result, name) \
    LANES_FN result name(vec a, vec b) { return {half::name(a.low, b.low), half::name(a.high, b.high)}; }
UNARY(bits, to_bits, vec) UNARY(vec, from_bits, bits) UNARY(mask, invert, mask)
UNARY(vec, vabs, vec) UNARY(vec, vsqrt, vec)
BINARY(mask, less) BINARY(mask, at_most) BINARY(mask, equal) BINARY(vec, vmin) BINARY(vec, vmax)

LANES_FN double lane(vec v, int i) { double all[LANES]; memcpy(all, &v, sizeof v); return all[i]; }
LANES_FN vec splat(double x) { return {half::splat(x), half::splat(x)}; }
LANES_FN int none_of(mask m) { return half::none_of(m.low | m.high); }
LANES_FN int all_of(mask m) { return half::all_of(m.low & m.high); }
LANES_FN vec choose(mask m, vec a, vec b) {
    return {half::choose(m.low, a.low, b.low), half::choose(m.high, a.high, b.high)};
}
LANES_FN double highest(vec v) { return half::highest(half::vmax(v.low, v.high)); }
LANES_FN double lowest(vec v) { return -highest(-v); }

LANES_FN void load_columns(const double **rows, int offset, vec *columns) {
    half::vec low[4], high[4];
    half::load_columns(rows, offset, low);
    half::load_columns(rows + WIDTH, offset, high);
    for (int k = 0; k < 4; k++) columns[k] = {low[k], high[k]};
}
