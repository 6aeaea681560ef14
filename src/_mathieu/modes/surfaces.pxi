# A wall's surface impedance. It is a metal's, times Hammerstad's factor for its roughness, plus any
# part that was given in ohms.
#
# An impedance Z is held as a depth, Z / (pi mu_0 f), which for a smooth metal is (1 + i) times its
# skin depth. A `skin` is such a depth times sqrt(f).

cdef extern from *:
    """
    #define OHMS_PER_DEPTH_AND_HERTZ (M_PI * MU_0)
    """
    const double OHMS_PER_DEPTH_AND_HERTZ


cdef struct Surface:
    # SurfaceColumns has their meanings.
    vec skin, roughness, resistance, reactance, resistance_rate
    bint is_rough, is_given


cdef struct Skins:
    vec resistive, reactive
    vec rate       # of the resistive depth in ln f, times sqrt(f)
    vec steepness  # the argument of Hammerstad's arctangent


cdef inline Skins smooth_skins(vec skin) noexcept nogil:
    return Skins(skin, skin, -0.5 * skin, splat(0.0))


cdef inline Skins skins_of(const Surface* surface, vec frequency, vec root_f) noexcept nogil:
    cdef vec skin = surface.skin, scale
    cdef Skins skins = smooth_skins(skin)
    if surface.is_rough:
        # E. Hammerstad and F. Bekkadal, Microstrip Handbook (1975).
        scale = surface.roughness / choose(equal(skin, splat(0.0)), splat(INFINITY), skin)
        skins.steepness = 1.4 * scale * scale * frequency
        skins.resistive = skin + 2.0 / M_PI * skin * each_lane(atan, skins.steepness)
        skins.reactive = skins.resistive
        skins.rate = -0.5 * skins.resistive + 2.0 / M_PI * skin * skins.steepness / (
            1.0 + skins.steepness * skins.steepness
        )
    if surface.is_given:
        scale = splat(1.0) / (OHMS_PER_DEPTH_AND_HERTZ * root_f)
        skins.resistive = skins.resistive + scale * surface.resistance
        skins.reactive = skins.reactive + scale * surface.reactance
        skins.rate = skins.rate + scale * (surface.resistance_rate - surface.resistance)
    return skins
