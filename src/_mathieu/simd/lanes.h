/* The vector type of one build.
 *
 * LANES comes from the build. They fill one register in C, and two where it is compiled as C++.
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

#ifdef __cplusplus
#define WIDTH (LANES / 2)
namespace half {
#include "register.h"
}
#include "halves.h"
#else
#define WIDTH LANES
#include "register.h"
#endif

#endif
