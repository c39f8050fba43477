#include "web/allowance.h"

#include <pthread.h>

/* So that ordinary calls go on while others have taken all. */
#define SHORT_TEXT ((size_t) 256 << 10)

static size_t allowance;
static size_t taken;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void
qd_start_allowance(size_t bytes)
{
	allowance = bytes;
}

bool
qd_resize_share(size_t *share, size_t length)
{
	size_t wanted = length > SHORT_TEXT ? length : 0;

	pthread_mutex_lock(&lock);

	size_t of_others = taken - *share;
	bool fits = wanted <= *share || of_others == 0 || of_others + wanted <= allowance;

	if (fits)
	{
		taken = of_others + wanted;
		*share = wanted;
	}
	pthread_mutex_unlock(&lock);
	return fits;
}
