/* Native and Q-system text. The two have a corpus each. */
#include "fuzz/fuzz.h"

#include "core/text/text.h"

void
fuzz_one(const char *bytes, size_t length)
{
	QdGraph graph = qd_read_determinant(text_of(bytes, length));

	exercise(&graph);
}
