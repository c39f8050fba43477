/* The walk over the directives: each is checked with its loops, or named as unchecked. */
#include "core/program/openmp/construct.h"

void
qd_omp_add_finding(const QdOmpConstruct *construct, QdPragmaState state,
				   const QdLoopVariable *variable, const char *hint, const char *format, ...)
{
	QdOmpCheck *check = construct->check;
	QdPlace place = {.source = construct->unit->text.source, .at = construct->directive->words->at};
	va_list arguments;

	va_start(arguments, format);

	QdNotice notice = {.message = qd_format_list(format, arguments), .hint = hint, .place = place};

	va_end(arguments);

	/* Each loop under a collapse may find the same. */
	for (size_t i = check->findings.count; i > 0; i--, qd_poll())
	{
		const QdOmpFinding *earlier = &check->findings.items[i - 1];

		if (earlier->notice.place.at != place.at || earlier->loop != construct->loop)
			break;
		if (earlier->variable && variable
				? earlier->state == state && strcmp(earlier->variable->name, variable->name) == 0
				: strcmp(earlier->notice.message, notice.message) == 0)
			return;
	}
	qd_push(&check->findings,
			(QdOmpFinding){
				.state = state, .notice = notice, .loop = construct->loop, .variable = variable});
	if (construct->loop >= 0)
		check->loops[construct->loop].state = QD_MAX(check->loops[construct->loop].state, state);
}

const char *
qd_omp_line_of(const QdOmpConstruct *construct, const QdCToken *token)
{
	return qd_line_name(
		qd_location_of((QdPlace){.source = construct->unit->text.source, .at = token->at}));
}

#define name_as_unchecked(construct, ...)                                                          \
	qd_omp_add_finding(construct, QD_PRAGMA_UNCHECKED, NULL, NULL, __VA_ARGS__)

/* The position of the report on this loop, or -1. */
static int
find_report(const QdLoopReports *reports, const QdCToken *keyword)
{
	for (size_t i = 0; i < reports->count && keyword; qd_tick(++i))
		if (reports->items[i].keyword == keyword)
			return (int) i;
	return -1;
}

/* The innermost "parallel" whose statement holds the directive, or NULL. */
static const QdOmpDirective *
find_region(const QdOmpDirectives *directives, const QdOmpDirective *directive)
{
	for (const QdOmpDirective *outer = directive; outer > directives->items; qd_poll())
		if ((--outer)->is_parallel &&
			qd_omp_has_token(outer->statement, directive->statement.start))
			return outer;
	return NULL;
}

static void
check_report(const QdOmpConstruct *construct, const QdLoopReport *report)
{
	const char *obstacle = qd_line_name(qd_location_or_none(report->obstacle_at));

	for (size_t i = 0; i < report->variables.count; i++)
		qd_omp_check_variable(construct, &report->variables.items[i]);
	if (report->verdict == QD_LOOP_UNKNOWN)
		name_as_unchecked(construct, "the pragma is unchecked: its loop never ran two iterations");
	else if (report->obstacle == QD_LEAVES_EARLY || report->obstacle == QD_ENDS_ON_DATA)
		qd_omp_add_finding(construct, QD_PRAGMA_WRONG, NULL, "Take the pragma off.",
						   "the pragma is wrong for a loop that may end early, at %s", obstacle);
	else if (report->obstacle == QD_HAS_EFFECTS)
		name_as_unchecked(construct,
						  "whether the order of input, output or random numbers at %s matters is "
						  "unchecked",
						  obstacle);
	else if (report->obstacle != QD_NO_OBSTACLE)
		name_as_unchecked(construct, "the pragma is unchecked: its loop could not be followed");
	else if (report->unreached.source)
		name_as_unchecked(
			construct, "one way of the decision at %s is unchecked: these params do not reach it",
			qd_line_name(qd_location_of(report->unreached)));
}

static void
check_needless_items(const QdOmpConstruct *construct, const QdOmpDirective *owner,
					 const QdLoopReport *report)
{
	for (size_t i = 0; i < owner->items.count && report->verdict != QD_LOOP_UNKNOWN; i++)
	{
		const QdOmpItem *item = &owner->items.items[i];
		bool is_needed = false;

		for (size_t k = 0; k < report->variables.count; k++, qd_poll())
			is_needed |= qd_c_is(item->name, report->variables.items[k].name);
		if (!is_needed)
			qd_omp_check_needless_item(construct, owner, item);
	}
}

/* The first statement that every thread of a region runs and that may write; or NULL. */
static const QdCToken *
find_repeated_code(const QdOmpConstruct *construct, const QdOmpDirective *parallel)
{
	const QdOmpDirectives *directives = construct->directives;
	const QdOmpDirective *inner = parallel + 1;
	const QdOmpDirective *end = directives->items + directives->count;
	QdOmpRange region = parallel->statement;

	for (const QdCToken *token = region.start; token < region.end; qd_poll())
	{
		QdOmpRange statement = qd_omp_statement_at(token);

		while (inner < end && inner->statement.end <= token)
			inner++;

		bool is_construct = inner < end && inner->statement.start == token && !inner->is_parallel &&
							(inner->is_for || !inner->is_simd);

		if (is_construct || (qd_omp_is_declaration(token) &&
							 qd_omp_callees(construct->unit, statement).count == 0 &&
							 !qd_omp_find_name(statement, " ++ -- += -= ")))
			token = QD_MAX(statement.end, token + 1);
		else if (qd_c_is_among(token, " { } ; "))
			token++;
		else
			return token;
	}
	return NULL;
}

/* Tells whether all that the region runs is shared out by directives of its own. */
static bool
check_region(const QdOmpConstruct *construct, const QdOmpDirective *parallel)
{
	const QdCToken *code = find_repeated_code(construct, parallel);

	if (code)
		name_as_unchecked(construct,
						  "what omp parallel runs outside omp for is unchecked, from %s on",
						  qd_omp_line_of(construct, code));
	return !code;
}

static void
check_unread_clause(const QdOmpConstruct *construct, const QdOmpDirective *owner)
{
	if (owner->unread_clause)
		name_as_unchecked(construct, "the clause \"%s\" is unchecked",
						  qd_excerpt(owner->unread_clause, strlen(owner->unread_clause)));
}

/* What may run at the same time as the loop, besides its own iterations. */
static void
check_surroundings(const QdOmpConstruct *construct)
{
	const QdOmpDirective *directive = construct->directive;
	const QdOmpDirective *region = construct->region;

	/* A region ends with a barrier. */
	bool is_last = region && check_region(construct, region) &&
				   region->statement.end - directive->statement.end <= 1;

	if (!region && directive->is_for && !directive->is_parallel)
		name_as_unchecked(construct, "the region is unchecked: no omp parallel in this function "
									 "encloses the omp for");
	if (directive->has_nowait && !is_last)
		name_as_unchecked(construct, "nowait is unchecked: what follows may race with the loop");
	if (qd_omp_is_named(directive, " target teams distribute taskloop "))
		name_as_unchecked(construct, "omp %s is unchecked, apart from its loop", directive->name);
}

static void
check_loop(QdOmpConstruct *construct, const QdLoopReports *reports)
{
	const QdOmpDirective *directive = construct->directive;
	const QdCToken *keyword = directive->statement.start;

	if (directive->is_for && !directive->is_parallel)
		construct->region = find_region(construct->directives, directive);
	construct->callees = qd_omp_callees(construct->unit, directive->statement);
	for (int64_t i = 0; i < directive->loop_count; i++, keyword = qd_omp_inner_loop(keyword))
	{
		int position = find_report(reports, keyword);

		if (position < 0)
		{
			name_as_unchecked(construct, "collapse is unchecked: its loops are not nested closely");
			break;
		}
		construct->check->loops[position].pragma = directive->text;
		check_report(construct, &reports->items[position]);
	}
	check_needless_items(construct, directive, &reports->items[construct->loop]);
	check_unread_clause(construct, directive);
	if (construct->region)
	{
		check_needless_items(construct, construct->region, &reports->items[construct->loop]);
		check_unread_clause(construct, construct->region);
	}
	check_surroundings(construct);
}

/* Whether an "omp for" in the region will answer for it. */
static bool
has_loop(const QdOmpDirectives *directives, const QdOmpDirective *region)
{
	for (const QdOmpDirective *inner = region + 1;
		 inner < directives->items + directives->count &&
		 qd_omp_has_token(region->statement, inner->statement.start);
		 inner++, qd_poll())
		if (inner->is_for && !inner->is_parallel && find_region(directives, inner) == region)
			return true;
	return false;
}

static void
check_directive(QdOmpConstruct *construct, const QdLoopReports *reports)
{
	const QdOmpDirective *directive = construct->directive;

	if (directive->is_for || directive->is_simd)
		construct->loop = find_report(reports, directive->statement.start);
	if (construct->loop >= 0 && qd_c_is(directive->statement.start, "for"))
		check_loop(construct, reports);
	else if (strcmp(directive->name, "parallel") == 0)
	{
		if (!has_loop(construct->directives, directive))
			check_region(construct, directive);
	}
	else if (!qd_omp_is_named(directive, " threadprivate barrier "))
		name_as_unchecked(construct, "omp %s is unchecked",
						  qd_excerpt(directive->name, strlen(directive->name)));
}

/* Whether the token lies in a function that the program has, and so may call. */
static bool
is_compiled(const QdProgram *program, const QdCToken *token)
{
	const QdCUnit *unit = program->unit;

	for (size_t i = 0; i < unit->functions.count; qd_tick(++i))
	{
		const QdCDeclaration *function = unit->functions.items[i];
		QdOmpRange body = {.start = function->body + 1, .end = qd_c_step_over(function->body)};

		for (size_t k = 0; k < program->functions.count && qd_omp_has_token(body, token);
			 qd_tick(++k))
			if (program->functions.items[k].name &&
				qd_c_is(function->name, program->functions.items[k].name))
				return true;
	}
	return false;
}

/* A loop under a collapse shares the fate of the one that has the pragma. */
static void
pass_states_inwards(QdOmpCheck *check, const QdLoopReports *reports)
{
	for (size_t i = 0; i < reports->count; qd_tick(++i))
	{
		int parent = reports->items[i].parent;
		QdOmpLoop *loop = &check->loops[i];

		if (loop->pragma && parent >= 0 && check->loops[parent].pragma == loop->pragma)
			loop->state = check->loops[parent].state;
		else if (loop->pragma)
			loop->state = QD_MAX(loop->state, QD_PRAGMA_HOLDS);
	}
}

QdOmpCheck
qd_check_openmp(const QdProgram *program, const QdLoopReports *reports)
{
	QdOmpCheck check = {.loops = QD_ZEROED(QdOmpLoop, reports->count)};

	if (!program->unit)
		return check;

	QdOmpDirectives directives = qd_omp_read_directives(program->unit);

	for (size_t i = 0; i < directives.count; i++, qd_poll())
	{
		QdOmpConstruct construct = {.unit = program->unit,
									.directives = &directives,
									.directive = &directives.items[i],
									.check = &check,
									.loop = -1};

		if (is_compiled(program, construct.directive->statement.start))
			check_directive(&construct, reports);
	}
	pass_states_inwards(&check, reports);
	return check;
}
