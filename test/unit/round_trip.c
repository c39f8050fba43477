/* Every form reads back exactly, and a damaged one is refused or read as some sound determinant. */
#include "core/base/unicode.h"
#include "core/graph/balance.h"
#include "core/graph/stored.h"
#include "unit/tree.h"

static void
check_round_trips(const QdGraph *graph)
{
	QdBuffer bytes = stored_bytes(graph);
	QdGraph from_bytes = qd_unpack_untrusted(bytes.items, bytes.count);
	QdGraph from_native = read_text(native_text(graph));

	CHECK_TEXT(native_text(&from_bytes), native_text(graph));
	CHECK(same_graph(&from_bytes, graph));
	CHECK(same_graph(&from_native, graph));
	CHECK(qd_unpack_header(bytes.items, bytes.count).work == graph->node_count - graph->leaf_count);

	/* The Q-system's text shares nothing, so it can be vast. */
	if (qd_measure(graph).expanded_width < 2000)
	{
		QdGraph from_qsystem = read_text(qsystem_text(graph));

		CHECK_TEXT(native_text(&from_qsystem), native_text(graph));
		CHECK(same_graph(&from_qsystem, graph));
	}
}

static void
for_each_seed(int count, void (*check)(void))
{
	for (int seed = 0; seed < count; seed++)
	{
		seed_random(seed);
		describe_case("seed %d", seed);
		check();
		free_everything();
	}
}

static void
check_random_graph(void)
{
	QdGraph graph = random_graph();

	describe_case("%s\n%s", native_text(&graph), qsystem_text(&graph));
	check_round_trips(&graph);
}

TEST(round_trips_of_awkward_names_and_numbers)
{
	for_each_seed(3000, check_random_graph);
}

/* What became of the inputs that may be refused. */
static int accepted;
static int refused;

static bool
is_accepted(const QdError *error)
{
	CHECK(!error || error->message[0] != '\0');
	++*(error ? &refused : &accepted);
	return !error;
}

static void
check_built(const char *flowchart)
{
	QdBranching branching = random_below(2) ? QD_BRANCHES_SPLIT : QD_BRANCHES_MERGE;
	const QdError *error;
	QdGraph graph;

	describe_case("%s", flowchart);
	CATCH(error, graph = build_tree(flowchart, branching));
	if (is_accepted(error))
		check_round_trips(&graph);
}

static void
check_random_program(void)
{
	check_built(flowchart_of(random_tree()));
}

TEST(round_trips_of_random_programs)
{
	accepted = 0;
	for_each_seed(150, check_random_program);
	CHECK(accepted > 100);
}

/* Changes, drops, repeats or cuts off a little, mostly with bytes that the input has elsewhere. */
static QdBuffer
mutated(const char *bytes, size_t length, bool any_byte)
{
	QdBuffer result = {0};
	size_t at = (size_t) random_below((int) length);
	size_t from = (size_t) random_below((int) length);
	size_t inserted = (size_t) random_below(4);
	size_t dropped = random_below(20) ? (size_t) random_below(3) : length;

	qd_append_bytes(&result, bytes, at);
	if (any_byte && random_below(2))
	{
		qd_push(&result, (char) (bytes[at] ^ 1 << random_below(8)));
		dropped = 1;
	}
	else
		qd_append_bytes(&result, bytes + from, QD_MIN(inserted, length - from));
	at = QD_MIN(at + dropped, length);
	qd_append_bytes(&result, bytes + at, length - at);
	return result;
}

/* The server lets only whole characters through. */
static const char *
mutated_text(const char *text)
{
	for (;;)
	{
		QdBuffer result = mutated(text, strlen(text) + 1, false);

		if (qd_is_utf8(qd_string(&result), strlen(qd_string(&result))))
			return qd_copy_string(result.items, strlen(result.items));
	}
}

static void
check_sound(const QdGraph *graph)
{
	QdGraph balanced = qd_balance(graph);

	check_round_trips(graph);
	CHECK(qd_measure(&balanced).height <= qd_measure(graph).height);
	evaluate_at(graph, QD_ZEROED(double, graph->input_count));
}

static void
check_bytes(QdBuffer bytes)
{
	/* An exact copy, so that the sanitizer sees a read past the end. */
	const char *exact = memcpy(QD_NEW(char, bytes.count), bytes.items, bytes.count);
	const QdError *error;
	QdGraph graph;

	CATCH(error, graph = qd_unpack_untrusted(exact, bytes.count));
	if (!is_accepted(error))
		return;

	QdBuffer again = stored_bytes(&graph);

	CHECK(again.count == bytes.count && memcmp(again.items, exact, bytes.count) == 0);
	check_sound(&graph);
}

static void
check_mutated_bytes(void)
{
	QdGraph graph = random_graph();
	QdBuffer bytes = stored_bytes(&graph);

	for (int i = 0; i < 20; i++)
		check_bytes(mutated(bytes.items, bytes.count, true));
}

static void
check_text_input(const char *text)
{
	const QdError *error;
	QdGraph graph;

	describe_case("%s", text);
	CATCH(error, graph = read_text(text));
	if (is_accepted(error))
		check_sound(&graph);
	else
		CHECK(error->hint && strstr(error->message, "line"));
}

static void
check_mutated_text(void)
{
	QdGraph graph = random_graph();

	for (int i = 0; i < 10; i++)
		check_text_input(mutated_text(i % 2 ? native_text(&graph) : qsystem_text(&graph)));
}

static void
check_mutated_flowchart(void)
{
	const char *flowchart = flowchart_of(random_tree());

	for (int i = 0; i < 10; i++)
		check_built(mutated_text(flowchart));
}

static void
check_mutations(int seeds, void (*check)(void))
{
	accepted = refused = 0;
	for_each_seed(seeds, check);
	CHECK(accepted > seeds / 2 && refused > seeds);
}

TEST(mutated_bytes_are_refused_or_canonical)
{
	check_mutations(1000, check_mutated_bytes);
}

TEST(mutated_text_is_refused_or_sound)
{
	check_mutations(1000, check_mutated_text);
}

TEST(mutated_flowcharts_are_refused_or_sound)
{
	check_mutations(100, check_mutated_flowchart);
}

TEST(a_chain_of_a_million_operations_reads_back)
{
	for (int leans_left = 0; leans_left < 2; leans_left++)
	{
		QdBuilder builder = {0};
		QdRef a = named_input(&builder, "a", 0);
		QdRef chain = a;

		for (int i = 0; i < 1000000; i++)
			chain = qd_operation(&builder, QD_SUBTRACT, leans_left ? chain : a,
								 leans_left ? a : chain, 0);
		add_output(&builder, "x", 0, chain);

		QdGraph graph = qd_finish(&builder, NULL);
		QdGraph again = read_text(leans_left ? native_text(&graph) : qsystem_text(&graph));

		CHECK(qd_measure(&again).height == 1000000);
		CHECK(same_graph(&graph, &again));
		CHECK(evaluate_at(&again, (double[]){1})->number == (leans_left ? -999999 : 1));
		free_everything();
	}
}
