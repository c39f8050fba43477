/* Every pass over a large graph looks for a cancel as it goes. test/bench/cancel.sh times them. */
#include "core/graph/balance.h"
#include "core/graph/stored.h"
#include "unit/determinants.h"

#define LENGTH 200000

#define CHECK_POLLS(call) (poll_count = 0, (call), CHECK(poll_count >= LENGTH >> 16))

TEST(passes_over_a_graph_look_for_a_cancel)
{
	QdBuilder builder = {0};
	QdRef a = named_input(&builder, "a", 0);
	QdRef chain = a;
	QdGraph graph;
	QdBuffer bytes;
	const char *native;
	const char *qsystem;

	for (int i = 0; i < LENGTH; i++)
		chain = qd_operation(&builder, QD_ADD, chain, a, 0);
	add_output(&builder, "x", 0, chain);

	CHECK_POLLS(graph = qd_finish(&builder, NULL));
	CHECK_POLLS(qd_levels(&graph));
	CHECK_POLLS(qd_balance(&graph));
	CHECK_POLLS(evaluate_at(&graph, (double[]){1}));
	CHECK_POLLS(bytes = stored_bytes(&graph));
	CHECK_POLLS(qd_unpack(bytes.items, bytes.count));
	CHECK_POLLS(native = native_text(&graph));
	CHECK_POLLS(read_text(native));
	CHECK_POLLS(qsystem = qsystem_text(&graph));
	CHECK_POLLS(read_text(qsystem));
}
