#include_next <lib/layered.h>
#define LAYERS (LOWER + 4000)
