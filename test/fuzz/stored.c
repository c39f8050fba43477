/* The binary input of a determinant. */
#include "fuzz/fuzz.h"

#include "core/graph/stored.h"

void
fuzz_one(const char *bytes, size_t length)
{
	QdGraph graph = qd_unpack_untrusted(bytes, length);

	exercise(&graph);
}
