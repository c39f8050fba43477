/* From a source to its parallel program, and the account of what became of each loop. */
#include "core/program/c/unit.h"
#include "core/rewrite/rewriter.h"

#define COMMENT_WIDTH 96

/* And not in the C library. */
static bool
is_in_source(const QdRewriter *rewriter, const QdLoopReport *report)
{
	return report->place.source && report->place.source->text == rewriter->source->text;
}

static bool
has_loop_report(const QdRewriter *rewriter, const QdCDeclaration *function)
{
	const char *end = function->body[function->body->span].at;

	for (size_t i = 0; i < rewriter->reports.count; i++)
	{
		const QdLoopReport *report = &rewriter->reports.items[i];

		if (report->keyword && is_in_source(rewriter, report) &&
			report->keyword->at > function->body->at && report->keyword->at < end)
			return true;
	}
	return false;
}

static bool
is_same_file(const QdRewriter *rewriter, const char *a, const char *b)
{
	const char *first = qd_location_of((QdPlace){rewriter->source, a}).file;
	const char *second = qd_location_of((QdPlace){rewriter->source, b}).file;

	return strcmp(first ? first : "", second ? second : "") == 0;
}

/*
 * For each function by the id of its name: a function that leads to it, and is neither the entry
 * nor reached from it; or NULL.
 */
static const char **
find_other_callers(const QdRewriter *rewriter, const QdCUnit *unit)
{
	const QdProgram *program = rewriter->check.program;
	const char **callers = QD_ZEROED(const char *, unit->text.spellings.strings.count);
	bool *is_read = QD_ZEROED(bool, unit->functions.count);
	QdWords reached = {0};

	for (size_t i = 0; i < program->functions.count; i++)
		if (program->functions.items[i].name)
			qd_push(&reached, program->functions.items[i].name);
	for (bool has_changed = true; has_changed;)
	{
		has_changed = false;
		for (size_t i = 0; i < unit->functions.count; i++, qd_poll())
		{
			const QdCToken *name = unit->functions.items[i]->name;
			const QdCToken *body = unit->functions.items[i]->body;
			const char *caller = qd_has_word(&reached, name->text) ? callers[name->id] : name->text;

			if (is_read[i] || !caller || qd_c_file_of(unit, body) == QD_C_LIBRARY)
				continue;
			has_changed = is_read[i] = true;
			for (const QdCToken *token = body; token < body + body->span; token++)
				if (!callers[token->id] && !qd_c_is(token, rewriter->options->entry))
					callers[token->id] = caller;
		}
	}
	return callers;
}

/* As when two files include one header: an edit would have to suit both. */
static bool
is_read_twice(const QdRewriter *rewriter, const QdCUnit *unit, const QdCDeclaration *function)
{
	QdLocation here = qd_location_of((QdPlace){rewriter->source, function->body->at});

	for (size_t i = 0; i < unit->functions.count; i++)
	{
		const QdCDeclaration *other = unit->functions.items[i];

		if (other == function || qd_c_file_of(unit, other->body) == QD_C_LIBRARY)
			continue;

		QdLocation there = qd_location_of((QdPlace){rewriter->source, other->body->at});

		if (here.line == there.line && here.column == there.column &&
			is_same_file(rewriter, function->body->at, other->body->at))
			return true;
	}
	return false;
}

static bool
says_volatile(const QdCToken *token, const QdCToken *end)
{
	for (; token < end; token++)
		if (qd_c_is_among(token, " volatile _Atomic "))
			return true;
	return false;
}

/* In its own text, or in the declaration of a variable or a type that it names. */
static bool
has_volatile(QdCUnit *unit, const QdCDeclaration *function)
{
	const QdCToken *end = qd_c_step_over(function->body);

	for (const QdCToken *token = function->start; token < end; qd_tick((size_t) (end - token++)))
	{
		const QdCName *name =
			qd_c_is_identifier(token) ? qd_c_look_up_own(unit, token, false) : NULL;

		if (name && says_volatile(name->declaration->start, name->token))
			return true;
	}
	return says_volatile(function->start, end);
}

/* The sizes are compiled as they are written, so that the cost model sees their true values. */
static void
read_functions(QdRewriter *rewriter)
{
	const QdProgram *program = rewriter->check.program;
	QdCUnit *unit =
		rewriter->check.shrinking.count > 0 ? qd_c_read_unit(rewriter->source) : program->unit;
	QdWords *looping = QD_ZEROED(QdWords, 1);
	const char **other_callers = find_other_callers(rewriter, unit);
	const char *read_to = rewriter->source->text;

	for (size_t i = 0; i < rewriter->reports.count; i++)
		if (!qd_has_word(looping, rewriter->reports.items[i].function))
			qd_push(looping, rewriter->reports.items[i].function);
	for (size_t i = 0; i < unit->functions.count; i++, qd_poll())
	{
		const QdCDeclaration *declaration = unit->functions.items[i];
		QdFunctionText function = {.written = &rewriter->written,
								   .program = program,
								   .start = declaration->start,
								   .name = declaration->name,
								   .looping = looping};

		if (qd_c_file_of(unit, declaration->body) == QD_C_LIBRARY ||
			declaration->body->at < read_to || !has_loop_report(rewriter, declaration))
			continue;
		qd_parse_function(&function, declaration->body);
		if (!function.body)
			continue;
		function.is_read_twice = is_read_twice(rewriter, unit, declaration);
		function.has_volatile = has_volatile(unit, declaration);
		function.other_caller = other_callers[declaration->name->id];
		function.is_static = declaration->is_static;
		read_to = function.body->slot.end;
		qd_push(&rewriter->functions, function);
	}
}

static bool
calls_anything(const QdTree *loop)
{
	QdTrees all = qd_flatten(loop);
	bool calls = false;

	for (size_t i = 0; i < all.count; i++)
		calls |= all.items[i]->effects.calls;
	qd_free(all.items);
	return calls;
}

/* Why the runs do not speak for all sizes and all threads, or NULL if they do. */
static const char *
doubt_about(const QdRewriter *rewriter, const QdSite *site)
{
	const QdTree *loop = site->loop;
	const QdLoopReport *report = loop->report;

	if (!report)
		return "it could not be analysed";
	if (report->verdict == QD_LOOP_UNKNOWN)
		return "it never ran two iterations at the sizes that were checked";
	if (site->function->other_caller)
		return qd_format("%s() calls its function too, with arguments that were not checked",
						 site->function->other_caller);
	if (!is_same_file(rewriter, loop->origin, site->function->body->slot.start))
		return "it is in a file that is included inside its function, and may be inside others";
	if (site->function->is_read_twice)
		return "its text is included more than once";
	if (site->function->has_volatile)
		return "its function has volatile or atomic variables";
	if (rewriter->written.has_thread_state)
		return "the program has variables for each thread";
	if (rewriter->written.has_orphan_pragma && calls_anything(loop))
		return "it calls functions, and the program has OpenMP that may be in them";
	if (report->index_array)
		return qd_format(
			"it depends on the index array %s, and another one may make iterations meet",
			report->index_array);
	if (qd_has_floating_test(rewriter->check.program, report->keyword))
		return "its bound is not an integer";
	if (report->unreached.source)
		return qd_format("no size that was checked reaches the code %s",
						 qd_describe_place(report->unreached));
	for (size_t i = 0; i < rewriter->check.unpassed.count; i++)
	{
		const QdUnpassedConstant *constant = &rewriter->check.unpassed.items[i];
		bool is_inside =
			constant->place.at >= loop->slot.start && constant->place.at < loop->slot.end;
		bool is_elsewhere = strcmp(constant->function, report->function) != 0;

		if (is_inside || !constant->is_in_loop || (is_elsewhere && calls_anything(loop)))
			return qd_format("no size that could be checked is past the %lld %s",
							 (long long) constant->value, qd_describe_place(constant->place));
	}
	return qd_doubt_about_subscripts(rewriter, loop);
}

static void
attach_reports(QdRewriter *rewriter)
{
	QdSites sites = qd_sites(rewriter);

	for (size_t i = 0; i < sites.count; i++, qd_poll())
	{
		QdTree *loop = sites.items[i].loop;

		loop->report = qd_source_report(rewriter, loop->origin);

		/* Of a sequential loop, the dependence says more than a doubt does. */
		bool is_told =
			loop->obstacle || !loop->report || loop->report->verdict != QD_LOOP_SEQUENTIAL;

		if (!loop->obstacle)
			loop->obstacle = doubt_about(rewriter, &sites.items[i]);
		if (loop->obstacle && is_told)
			qd_note_left(rewriter, loop, loop->obstacle);
	}
}

static void
rewrite_afresh(QdRewriter *rewriter)
{
	rewriter->functions.count = rewriter->notes.count = 0;
	read_functions(rewriter);
	attach_reports(rewriter);
	qd_rewrite_loops(rewriter);
}

/* Large sizes seldom refute what small ones allow, so at first only the result is checked there. */
static void
rewrite(QdRewriter *rewriter)
{
	rewriter->is_hasty = true;
	rewrite_afresh(rewriter);
	rewriter->is_hasty = false;
	if (rewriter->pool && !qd_check_program(rewriter))
		rewrite_afresh(rewriter);
}

static const char *
why_left(const QdRewriter *rewriter, const QdLoopReport *report, bool is_in_tree)
{
	bool is_good = report->verdict == QD_LOOP_PARALLEL || report->verdict == QD_LOOP_REDUCTION;

	if (!is_good)
		return qd_format("%s. %s", qd_verdict_name(report->verdict), report->reason);
	if (!is_in_tree && report->keyword && qd_c_is(report->keyword, "for"))
		return "it is inside a macro";
	if (!report->pragma)
		return qd_format("no pragma alone makes it parallel. %s", report->reason);
	if (report->verdict == QD_LOOP_REDUCTION && rewriter->options->is_exact)
		return "a floating reduction would not be exact";
	if (strstr(report->clauses, "[0:"))
		return "the length of the array that it reduces is not sure for other sizes";
	return "another loop of its nest is shared out or rewritten";
}

static QdLoopOutcome
outcome_of(const QdRewriter *rewriter, const QdLoopReport *report, const QdSites *sites)
{
	const char *origin = report->keyword ? report->keyword->at : NULL;
	QdLoopOutcome outcome = {.place = report->place, .function = report->function};
	QdWords changes = {0};
	const char *reason = NULL;
	bool is_in_tree = false;

	for (size_t i = 0; origin && i < rewriter->notes.count; i++)
	{
		const QdLoopNote *note = &rewriter->notes.items[i];

		if (note->origin != origin || qd_has_word(&changes, note->text))
			continue;
		if (!note->is_change)
			reason = reason ? reason : note->text;
		else
		{
			outcome.text = qd_join(outcome.text, "; ", note->text);
			qd_push(&changes, note->text);
		}
	}
	for (size_t i = 0; i < sites->count; i++)
		is_in_tree |= origin && sites->items[i].loop->origin == origin;
	outcome.is_changed = changes.count > 0;
	if (!outcome.is_changed)
		outcome.text =
			qd_format("left: %s", reason ? reason : why_left(rewriter, report, is_in_tree));
	return outcome;
}

/* Params may hold any text, which must not end the comment or look like the start of one. */
static const char *
as_comment(const char *text)
{
	QdBuffer comment = {0};
	size_t line_start = 0;

	qd_append(&comment, "/*");
	for (const char *at = text; *at; at += *at == ' ')
	{
		size_t length = strcspn(at, " ");

		if (at == text || comment.count - line_start + length >= COMMENT_WIDTH)
		{
			line_start = comment.count;
			qd_append(&comment, "\n *");
		}
		qd_push(&comment, ' ');
		for (; length-- > 0; at++)
			qd_push(&comment, strchr("*\\?\n\r", *at) ? '_' : *at);
	}
	qd_append(&comment, "\n */\n");
	return qd_string(&comment);
}

static void
add_notices(const QdRewriter *rewriter, QdParallelProgram *result)
{
	/* The new program computes in the old one's types, whatever the measures take them for. */
	for (size_t i = 0; i < rewriter->check.notices.count; i++)
	{
		const QdNotice *notice = &rewriter->check.notices.items[i];

		if (!notice->hint ||
			!(strstr(notice->hint, "measures") || strstr(notice->hint, "qdet output")))
			qd_push(&result->notices, *notice);
	}
	for (size_t i = 0; i < rewriter->functions.count; i++)
	{
		const QdFunctionText *function = &rewriter->functions.items[i];

		if (!function->is_static && !qd_c_is(function->name, result->entry) &&
			qd_is_changed(function->body))
			qd_push(&result->notices,
					((QdNotice){.message = qd_format("%s() was checked only as %s() calls it",
													 function->name->text, result->entry),
								.hint = "If other files call it too, take it as the entry."}));
	}
	if (result->edits.count > 0)
		qd_push(&result->notices, ((QdNotice){.message = "arguments are taken not to overlap"}));
	if (rewriter->effort_left <= 0)
		qd_push(&result->notices,
				((QdNotice){.message = "the program is too large for every rewrite to be tried",
							.hint = "Take the function that does most of the work as the entry."}));
}

QdParallelProgram
qd_parallelize(const QdSource *source, const QdParallelOptions *options)
{
	if (qd_language_of(source) != QD_C)
		qd_fail(QD_BAD_ARGUMENT, "only C can be parallelized",
				.hint = "For a flowchart, to_c writes its determinant as C.");

	QdParallelOptions named = *options;
	QdRewriter rewriter = {.source = source, .options = &named};

	named.entry = qd_c_find_entry(qd_c_read_unit(source), options->entry)->name->text;
	rewriter.check = qd_check_sizes(&(QdBuildRequest){.source = source,
													  .entry = named.entry,
													  .params = options->params,
													  .branching = QD_BRANCHES_SELECT,
													  .limits = options->limits});
	rewriter.written = qd_read_written(source);
	for (int tile = QD_NO_TILE + 1; tile < QD_TILE_COUNT; tile++)
		rewriter.tile_names[tile] = qd_fresh_name(&rewriter, qd_tile_sizes[tile].name, "");
	qd_survey_source(&rewriter);
	rewrite(&rewriter);
	qd_place_pragmas(&rewriter);

	QdParallelProgram result = {.entry = named.entry,
								.params = rewriter.check.sizes.items[0].params,
								.checked_at = qd_describe_check_sizes(&rewriter.check),
								.regroups = rewriter.regroups};
	const char *comment = as_comment(qd_format(
		"Parallelized by qdet, for arguments that do not overlap. %s() had the same determinant as "
		"before%s at: %s.",
		named.entry, result.regroups ? ", apart from the grouping of reductions," : "",
		result.checked_at));
	QdSites sites = qd_sites(&rewriter);

	result.text = qd_print_program(&rewriter, QD_REAL_TILES, comment, &result.edits);

	/* Only the pragmas and the loops that are written twice are new since the last check. */
	rewriter.is_hasty = true;
	if (result.edits.count > 0 && !qd_has_same_determinant(&rewriter, result.text))
		qd_fail(QD_UNSUPPORTED, "the parallel program failed its last check",
				.hint = "This is a fault in qdet. Please report it with the source.");
	for (size_t i = 0; i < rewriter.reports.count; i++, qd_poll())
		if (is_in_source(&rewriter, &rewriter.reports.items[i]))
			qd_push(&result.loops, outcome_of(&rewriter, &rewriter.reports.items[i], &sites));
	add_notices(&rewriter, &result);
	return result;
}
