#include "core/loops/traced.h"

#include "core/base/sort.h"
#include "core/base/unicode.h"
#include "core/loops/reasons.h"

/* A variable of a loop, judged. */
typedef struct Variable
{
	QdTracedVariable traced;
	QdUsage usage;
	QdCitedVariable mention;
} Variable;

typedef struct Loop
{
	QdTracedLoop traced;
	QdLocation location;
	Variable *variables;
	QdEvidence evidence;
} Loop;

typedef struct Reader
{
	QdTracedLoops whole;
	const char *texts;
	Loop *loops;
} Reader;

static void
require(bool condition)
{
	if (!condition)
		qd_fail(QD_MALFORMED_BINARY, .message = "the trace is damaged in its loops",
				.hint = "Run the program again.");
}

static const char *
text_at(const Reader *reader, uint32_t start)
{
	require(start < reader->whole.text_size);
	return qd_printable(reader->texts + start);
}

static QdLocation
location_of(const Reader *reader, QdTracedLine at)
{
	return (QdLocation){.file = at.file ? text_at(reader, at.file) : NULL, .line = at.line};
}

/* Without its folders, as a sentence names it. */
static QdLocation
briefly(QdLocation location)
{
	if (location.file && strrchr(location.file, '/'))
		location.file = strrchr(location.file, '/') + 1;
	return location;
}

static bool
has(const Variable *variable, QdTracedMark mark)
{
	return (variable->traced.marks & mark) != 0;
}

/* All executions as one. The sites of a dependence are its position among the traced ones. */
static QdFinding
finding_of(const Variable *variable)
{
	QdFinding finding = {.update = variable->traced.update,
						 .is_read = has(variable, QD_FOUND_READ),
						 .has_exposed_read = has(variable, QD_FOUND_EXPOSED),
						 .is_irregular = has(variable, QD_FOUND_IRREGULAR),
						 .inner_loop = variable->traced.inner_loop};

	for (QdDependenceKind kind = QD_FLOW; kind <= QD_OUTPUT_DEPENDENCE; kind++)
	{
		finding.has[kind] = has(variable, QD_FOUND_FLOW << kind);
		finding.dependences[kind] = (QdDependence){
			.kind = kind, .sink = kind, .distance = variable->traced.dependences[kind].distance};
	}
	finding.between_updates =
		(QdDependence){.sink = QD_BETWEEN_UPDATES,
					   .distance = variable->traced.dependences[QD_BETWEEN_UPDATES].distance};
	return finding;
}

static void
judge_variable(const Reader *reader, Variable *variable)
{
	require(variable->traced.update <= QD_UPDATE_OR &&
			variable->traced.inner_loop <= reader->whole.loop_count);

	QdFinding finding = finding_of(variable);
	QdUsage *usage = &variable->usage;
	QdDependence dependence;
	QdRole role;

	qd_add_accesses(usage, &finding);
	if (qd_role_of(&finding, &role, &dependence))
		qd_add_role(usage, &finding, role, dependence);
	else if (has(variable, QD_FOUND_COUNTER))
		qd_add_role(usage, &finding, QD_ROLE_COUNTER, dependence);
	require(usage->roles != 0 && usage->dependence.distance >= 0);

	const QdTracedDependence *ends = &variable->traced.dependences[usage->dependence.sink];

	variable->mention = (QdCitedVariable){
		.dependence = {.variable = text_at(reader, variable->traced.name),
					   .kind = usage->dependence.kind,
					   .source = location_of(reader, ends->source),
					   .sink = location_of(reader, ends->sink),
					   .distance = usage->dependence.distance},
		.role = qd_final_role(
			usage, (QdSurroundings){.is_unnamed_static = has(variable, QD_FOUND_UNNAMED_STATIC),
									.may_be_result = has(variable, QD_FOUND_MAY_BE_RESULT),
									.is_used_after = has(variable, QD_FOUND_USED_AFTER),
									.is_left_whole = !has(variable, QD_FOUND_LEFT_IN_PARTS)}),
		.update = usage->update};
}

/* Returns where the variables of the next loop start. */
static const char *
judge_variables(const Reader *reader, Loop *loop, const char *bytes)
{
	require(
		loop->traced.obstacle < QD_IS_JUMPED_INTO && loop->traced.effect <= QD_IS_NOT_FOLLOWED &&
		loop->traced.most_iterations <= loop->traced.iterations &&
		loop->traced.iterations <= INT64_MAX && loop->traced.depth <= INT32_MAX &&
		loop->traced.variable_count <= (size_t) (reader->texts - bytes) / sizeof(QdTracedVariable));
	loop->location = location_of(reader, loop->traced.at);
	loop->location.column = loop->traced.column;
	loop->evidence = (QdEvidence){.most_iterations = (int64_t) loop->traced.most_iterations,
								  .obstacle = loop->traced.obstacle,
								  .has_other_exit = loop->traced.other_exit.line > 0};
	loop->variables = QD_ZEROED(Variable, loop->traced.variable_count);
	for (uint32_t i = 0; i < loop->traced.variable_count; qd_tick(++i))
	{
		Variable *variable = &loop->variables[i];

		memcpy(&variable->traced, bytes, sizeof(QdTracedVariable));
		bytes += sizeof(QdTracedVariable);
		judge_variable(reader, variable);
		qd_weigh(&loop->evidence, &variable->usage, variable->mention.role,
				 has(variable, QD_FOUND_ARRAY));
	}
	return bytes;
}

/* Carried ones first, and of those a flow, and one that has a name. */
static int
gravity(const Variable *variable)
{
	const QdCitedVariable *mention = &variable->mention;

	return mention->role != QD_ROLE_CARRIED
			   ? 0
			   : 6 - (int) mention->dependence.kind - (*mention->dependence.variable ? 0 : 3);
}

static int
compare_by_gravest(uint32_t a, uint32_t b, const void *context)
{
	const Variable *variables = context;

	return QD_COMPARE(gravity(&variables[b]), gravity(&variables[a]));
}

static QdClues
clues_on(const Variable *variable)
{
	return (QdClues){.usage = &variable->usage,
					 .is_array = has(variable, QD_FOUND_ARRAY),
					 .is_unnamed_static = has(variable, QD_FOUND_UNNAMED_STATIC),
					 .is_freed = has(variable, QD_FOUND_FREED),
					 .is_running_sum = has(variable, QD_FOUND_RUNNING_SUM),
					 .is_forward = has(variable, QD_FOUND_FORWARD)};
}

static QdShownVariable
show_variable(const Variable *variable, const char *name)
{
	QdShownVariable shown = {.name = name, .role = variable->mention.role};

	if (shown.role == QD_ROLE_REDUCED)
		shown.by = qd_update_operator(variable->mention.update);
	else if (shown.role == QD_ROLE_COUNTER && variable->traced.step != 0)
		shown.by = qd_format("%lld", (long long) variable->traced.step);
	return shown;
}

/* A name stands once, though several functions use it. The compiler's scratch has none. */
static void
list_variables(const Loop *loop, QdLoopRow *row, QdGrounds *grounds)
{
	uint32_t *order =
		qd_sorted_ids(loop->traced.variable_count, compare_by_gravest, loop->variables);
	QdStringSet listed = {0};

	for (uint32_t i = 0; i < loop->traced.variable_count; qd_tick(++i))
	{
		const Variable *variable = &loop->variables[order[i]];
		QdCitedVariable mention = variable->mention;
		const char *name = mention.dependence.variable;

		if (!*name && mention.role < QD_ROLE_REDUCED)
			continue;
		name = mention.dependence.variable = *name ? name : "(unnamed)";
		if (qd_intern_string(&listed, name, strlen(name)) < row->variables.count)
			continue;
		if (grounds->mentions.count == 0)
			grounds->clues = clues_on(variable);
		if (mention.role == QD_ROLE_CARRIED)
			qd_push(&row->dependences, mention.dependence);
		qd_push(&row->variables, show_variable(variable, name));
		mention.dependence.source = briefly(mention.dependence.source);
		mention.dependence.sink = briefly(mention.dependence.sink);
		qd_push(&grounds->mentions, mention);
	}
}

/* What a verdict that allows something rests on, beyond the basis. */
static void
append_caveats(QdBuffer *text, const Reader *reader, const Loop *loop)
{
	if (loop->traced.is_unfinished)
		qd_append_sentence(text,
						   "The trace ends inside it, so its later iterations are not checked.");
	if (loop->traced.stop.line > 0)
		qd_append_sentence(
			text,
			qd_format(
				"It could stop the program or throw, at %s, which this input did not make it do.",
				qd_line_from(briefly(loop->location),
							 briefly(location_of(reader, loop->traced.stop)))));
}

static void
explain(const Reader *reader, const Loop *loop, QdLoopRow *row)
{
	const QdTracedLoop *traced = &loop->traced;
	bool has_other_exit = loop->evidence.has_other_exit;
	QdGrounds grounds = {.location = briefly(loop->location),
						 .verdict = row->verdict,
						 .obstacle = has_other_exit ? QD_LEAVES_EARLY : traced->obstacle,
						 .obstacle_at = briefly(location_of(
							 reader, has_other_exit ? traced->other_exit : traced->obstacle_at)),
						 .effect = traced->effect,
						 .callee = text_at(reader, traced->callee)};
	QdBuffer text = {0};

	list_variables(loop, row, &grounds);
	qd_append_reason(&text, &grounds);

	size_t length = text.count;

	if (row->verdict != QD_LOOP_SEQUENTIAL)
		append_caveats(&text, reader, loop);
	row->has_caveat = text.count > length;
	row->reason = qd_string(&text);
}

static QdLoopRow
row_of(const Reader *reader, const Loop *loop)
{
	const QdTracedLoop *traced = &loop->traced;
	uint32_t inner = loop->evidence.inner_loop;
	QdTracedMeasure measure =
		reader->whole.effort[QD_IN_OPERATIONS] > 0 ? QD_IN_OPERATIONS : QD_IN_ITERATIONS;
	double all = (double) QD_MAX(reader->whole.effort[measure], 1);
	QdLoopRow row = {.location = loop->location,
					 .function = text_at(reader, traced->function),
					 .depth = (int) traced->depth,
					 .iterations = traced->iterations,
					 .share = QD_MIN((double) traced->effort[measure] / all, 1),
					 .verdict = qd_verdict_on(&loop->evidence,
											  inner ? &reader->loops[inner - 1].evidence : NULL)};

	if (reader->whole.is_abandoned && row.verdict != QD_LOOP_SEQUENTIAL)
	{
		row.verdict = QD_LOOP_UNKNOWN;
		row.reason = "The search for dependences was given up before the run ended.";
	}
	else if (row.verdict == QD_LOOP_UNKNOWN)
		row.reason = "It never ran two iterations on this input.";
	else
		explain(reader, loop, &row);
	row.gain = qd_gain(row.verdict, (double) traced->saving[measure] / all);
	return row;
}

static Reader
read_section(const char *bytes, size_t length)
{
	Reader reader = {0};

	require(length >= sizeof(QdTracedLoops));
	memcpy(&reader.whole, bytes, sizeof(QdTracedLoops));

	size_t count = reader.whole.loop_count;

	require(length == sizeof(QdTracedLoops) + count * sizeof(QdTracedLoop) +
						  reader.whole.variable_count * sizeof(QdTracedVariable) +
						  reader.whole.text_size &&
			reader.whole.text_size > 0 && bytes[length - 1] == '\0');
	reader.texts = bytes + length - reader.whole.text_size;
	reader.loops = QD_ZEROED(Loop, count);

	const char *loops = bytes + sizeof(QdTracedLoops);
	const char *variables = loops + count * sizeof(QdTracedLoop);

	for (size_t i = 0; i < count; i++, qd_poll())
	{
		memcpy(&reader.loops[i].traced, loops + i * sizeof(QdTracedLoop), sizeof(QdTracedLoop));
		variables = judge_variables(&reader, &reader.loops[i], variables);
	}
	require(variables == reader.texts);
	return reader;
}

QdLoopTable
qd_read_traced_loops(const char *bytes, size_t length, QdNotices *notices)
{
	Reader reader = read_section(bytes, length);
	size_t count = reader.whole.loop_count;
	QdLoopRow *rows = QD_NEW(QdLoopRow, count);
	QdStanding *standings = QD_NEW(QdStanding, count);
	QdLoopTable table = {.basis =
							 "Verdicts hold for the input of this run, and may not for another."};

	for (size_t i = 0; i < count; i++, qd_poll())
	{
		rows[i] = row_of(&reader, &reader.loops[i]);
		standings[i] =
			(QdStanding){.gain = rows[i].gain, .share = rows[i].share, .depth = rows[i].depth};
	}

	uint32_t *ranking = qd_rank_by_gain(standings, count);

	for (size_t i = 0; i < count; qd_tick(++i))
		qd_push(&table.rows, rows[ranking[i]]);
	if (reader.whole.is_abandoned)
		qd_push(notices,
				(QdNotice){
					.message = "the search for dependences ran out of room, so only the loops that "
							   "were sequential by then have a verdict",
					.hint = "Trace a part of the program with --region, or a smaller input."});
	return table;
}
