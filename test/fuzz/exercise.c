/* What the fuzz targets share. */
#include "fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>

#include "core/base/unicode.h"
#include "core/graph/balance.h"
#include "core/graph/stored.h"

const QdSource *
text_of(const char *bytes, size_t length)
{
	if (!qd_is_utf8(bytes, length))
		qd_fail(QD_MALFORMED_TEXT, .message = "not text");
	return qd_new_source(qd_copy_string(bytes, length));
}

static void
use_in_every_way(const QdGraph *graph)
{
	QdBuffer bytes = stored_bytes(graph);
	QdGraph received = qd_unpack_untrusted(bytes.items, bytes.count);
	QdGraph read = read_text(native_text(graph));
	QdGraph balanced = qd_balance(graph);
	QdMeasures measures = qd_measure(graph);

	assert(same_graph(graph, &received) && same_graph(graph, &read));
	assert(qd_measure(&balanced).height <= measures.height);
	evaluate_at(graph, QD_ZEROED(double, graph->input_count));
	if (measures.expanded_width * measures.height < 5000)
	{
		read = read_text(qsystem_text(graph));
		assert(same_graph(graph, &read));
	}
}

void
exercise(const QdGraph *graph)
{
	const QdError *error;

	CATCH(error, use_in_every_way(graph));
	if (error && error->kind != QD_LIMIT_EXCEEDED)
	{
		fprintf(stderr, "accepted, and then: %s\n", error->message);
		abort();
	}
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const QdError *error;

	memory_limit = (size_t) 64 << 20;
	CATCH(error, fuzz_one((const char *) data, size));

	/* The server would fail on a message that is not text. */
	assert(!error || (error->message[0] && qd_is_utf8(error->message, strlen(error->message))));
	assert(!error || !error->detail || qd_is_utf8(error->detail, strlen(error->detail)));
	assert(!error || !error->hint || qd_is_utf8(error->hint, strlen(error->hint)));
	free_everything();
	return 0;
}
