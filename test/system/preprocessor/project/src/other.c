/* A second unit, which has none of the first one's macros. */
#include <once.h>

#ifdef LOCAL
#error a macro has leaked from another unit
#endif

const int size = SIZE;
