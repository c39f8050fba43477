/* The one decoder that is not the server's. */
#include "fuzz/fuzz.h"

#include "core/base/unicode.h"

void
fuzz_one(const char *bytes, size_t length)
{
	for (int big_endian = 0; big_endian < 2; big_endian++)
	{
		QdBuffer utf8 = {0};

		assert(qd_append_utf16(&utf8, bytes, length, big_endian) <= length);
		assert(qd_is_utf8(qd_string(&utf8), utf8.count));
	}
}
