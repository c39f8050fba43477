/* Includes in every way that the bundler follows. */
#include "../include/once.h"
#include "local.h" /* a comment
                      of two lines */
#include "local.h"
#include <lib/layered.h>
#include <once.h>

#define QUOTE(path) #path
#define HEADER(name) QUOTE(name.h)
#include HEADER(computed)

#define TYPE float
#include "template.inc"
#undef TYPE
#define TYPE double
#include "template.inc"

#if __has_include("absent.h")
#include "absent.h"
#elif __has_include(<once.h>)
static const double found = 1000;
#endif

static const double weights[] = {
#include "weights.inc"
};

double
weigh(const double *x)
{
	double sum = found + LOCAL + LAYERS + COMPUTED + once;

	for (int i = 0; i < SIZE; i++)
#include "step.inc"
		;
	return twice_double(sum) + twice_float(__LINE__);
}
