/* The functions of math.h that are one operation, as the instrumenter and the runtime know them. */
#ifndef QD_TRACE_LIBM_H
#define QD_TRACE_LIBM_H

#include "trace/runtime/abi.h"

/* Each name stands between spaces, and has two more forms, with an f and an l. */
#define QD_REAL_FUNCTIONS                                                                          \
	" fabs sqrt cbrt exp exp2 exp10 expm1 log log2 log10 log1p logb ilogb pow powi hypot sin cos"  \
	" tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh floor ceil trunc round roundeven"  \
	" rint nearbyint lround llround lrint llrint fmod remainder drem copysign nextafter"           \
	" nexttoward fdim fma ldexp scalbn scalbln erf erfc tgamma lgamma j0 j1 jn y0 y1 yn "

/* For a call through a pointer: whether it is of one of those, fmin or fmax, and so its chain. */
bool qd_is_real_function(const void *address, QdChain *chain);

#endif
