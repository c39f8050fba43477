/* Starts the search, and at the end writes down what it has found. */
#include "trace/dependences/search.h"

/* With --region: the stack from here up belongs to its callers. Otherwise 0. */
static uintptr_t callers_stack;

void
qd_start_loops(void)
{
	qd_start_modules();
	qd_start_nest();
	qd_start_transitions();
}

void
qd_set_loops_region(bool is_inside)
{
	if (is_inside)
		callers_stack = (uintptr_t) __builtin_frame_address(0);
	else
		qd_loops_escape(0, 0);
}

/* The loop's own counter needs no clause. */
static bool
has_role(const QdRunLoop *loop, const QdRunFact *fact)
{
	if (loop->counter && qd_named_places(fact->variable)->name == loop->counter &&
		!fact->finding.has_exposed_read && !(fact->marks & QD_FOUND_LEFT_IN_PARTS) &&
		qd_named_places(fact->variable)->owner == loop->owner)
		return false;
	return (fact->marks & QD_FOUND_COUNTER) ||
		   qd_role_of(&fact->finding, &(QdRole){0}, &(QdDependence){0});
}

static QdTracedDependence
traced_dependence(QdDependence dependence)
{
	return (QdTracedDependence){.source = qd_line_of_site(dependence.source),
								.sink = qd_line_of_site(dependence.sink),
								.distance = dependence.distance};
}

static QdTracedVariable
traced_variable(const QdRunFact *fact)
{
	const QdFinding *finding = &fact->finding;
	QdTracedVariable variable = {
		.dependences[QD_BETWEEN_UPDATES] = traced_dependence(finding->between_updates),
		.name = qd_named_places(fact->variable)->name,
		.marks = fact->marks | (finding->is_read ? QD_FOUND_READ : 0) |
				 (finding->has_exposed_read ? QD_FOUND_EXPOSED : 0) |
				 (finding->is_irregular ? QD_FOUND_IRREGULAR : 0),
		.update = finding->update,
		.inner_loop = finding->inner_loop ? qd_run_loop(finding->inner_loop)->position : 0,
		.step = fact->step};

	for (QdDependenceKind kind = QD_FLOW; kind <= QD_OUTPUT_DEPENDENCE; kind++)
	{
		variable.marks |= finding->has[kind] ? QD_FOUND_FLOW << kind : 0;
		variable.dependences[kind] = traced_dependence(finding->dependences[kind]);
	}
	return variable;
}

/* Numbers the loops that were reached, and counts their variables. */
static QdTracedLoops
sum_up(void)
{
	QdTracedLoops whole = {.effort = {qd_loops_work, qd_iterations_so_far()},
						   .is_abandoned = qd_is_abandoned};
	QdRunLoop *loop;

	for (uint32_t number = 1; (loop = qd_run_loop(number)); number++)
	{
		if (loop->traced.depth == 0)
			continue;
		loop->position = ++whole.loop_count;
		loop->traced.variable_count = 0;
		for (const QdRunFact *fact = loop->facts; fact; fact = fact->next)
			loop->traced.variable_count += has_role(loop, fact);
		whole.variable_count += loop->traced.variable_count;
		if (loop->test_of_data && loop->traced.most_iterations > 1)
			qd_obstruct_loop(loop, QD_ENDS_ON_DATA, loop->test_of_data);
	}
	return whole;
}

void
qd_write_loops(void (*put)(const void *bytes, size_t size))
{
	qd_cut_loops_short();

	/* What the program does with a region's results is not seen. */
	if (callers_stack)
		qd_read_leftovers(callers_stack);

	QdTracedLoops whole = sum_up();
	const char *texts = qd_run_texts(&whole.text_size);
	const QdRunLoop *loop;

	put(&whole, sizeof(whole));
	for (uint32_t number = 1; (loop = qd_run_loop(number)); number++)
		if (loop->position)
			put(&loop->traced, sizeof(loop->traced));
	for (uint32_t number = 1; (loop = qd_run_loop(number)); number++)
		for (const QdRunFact *fact = loop->facts; loop->position && fact; fact = fact->next)
			if (has_role(loop, fact))
			{
				QdTracedVariable variable = traced_variable(fact);

				put(&variable, sizeof(variable));
			}
	put(texts, whole.text_size);
}
