/* The OpenMP pragma for a loop, where one is enough. */
#include "core/program/survey/records.h"

#define MOST_STACK_BYTES (1 << 20)

/* A pointer, before what it points to. */
static const QdFact *
written_fact(const QdLoopRecord *record, const QdCToken *name)
{
	const QdFact *found = NULL;

	for (size_t i = 0; name->kind == QD_C_NAME && i < record->facts.count; qd_tick(++i))
		if (record->facts.items[i].is_written && qd_c_is(name, record->facts.items[i].shown.name))
			found = found && !found->shown.is_array && found->shown.reach == QD_BY_NAME
						? found
						: &record->facts.items[i];
	return found;
}

/* The address of an array stays, whatever is written to it. */
static bool
is_invariant(const QdLoopRecord *record, const QdCToken *token, const QdCToken *end)
{
	for (; token < end; token++)
	{
		const QdFact *fact =
			qd_c_is_among(token - 1, " . -> ") ? NULL : written_fact(record, token);
		bool is_address = fact && fact->shown.is_array && qd_c_is_among(token + 1, " + ; ") &&
						  !qd_c_is_among(token - 1, " * ( ");

		qd_tick((size_t) (end - token));
		if (qd_c_is_among(token, QD_C_SIDE_EFFECTS) || (fact && !is_address))
			return false;
	}
	return true;
}

/* i++, ++i, i += e or i = i + e, and the same downwards. */
static bool
is_canonical_step(const QdLoopRecord *record, const QdCToken *step, const QdCToken *end,
				  const QdCToken *counter)
{
	const char *looser = " , ? || && | ^ & == != < <= > >= << >> ";

	if (end - step == 2 && qd_c_is_among(step + (step->id == counter->id), " ++ -- "))
		return step[step->id != counter->id].id == counter->id;
	if (step->id != counter->id || end - step < 3)
		return false;
	if (qd_c_is_among(step + 1, " += -= "))
		return qd_c_next_of(step, " , ") == end && is_invariant(record, step + 2, end);
	return end - step > 4 && qd_c_is(step + 1, "=") && step[2].id == counter->id &&
		   qd_c_is_among(step + 3, " + - ") && qd_c_next_of(step, looser) == end &&
		   qd_c_next_of(step + 4, " + - ") == end && is_invariant(record, step + 4, end);
}

/* OpenMP allows no jump into or out of the body, not even one that is never taken. */
static bool
is_structured(const QdSurvey *survey, uint32_t loop)
{
	uint32_t start = survey->program->loops.items[loop].header;
	uint32_t end = survey->syntax[loop].end;
	const QdFunction *function =
		&survey->program->functions.items[qd_instruction_at(survey, start)->function];

	for (uint32_t position = function->start; position < function->end; qd_tick(position++))
	{
		const QdInstruction *at = qd_instruction_at(survey, position);
		bool is_inside = position >= start && position < end;

		if (at->action == QD_DO_JUMP && at->number && !qd_c_is(at->token, "exit") &&
			is_inside != (at->to[0] > start && at->to[0] <= end))
			return false;
	}
	return true;
}

const char *
qd_canonical_counter(const QdSurvey *survey, uint32_t loop)
{
	const QdLoopRecord *record = &survey->records.loops[loop];
	const QdLoopSyntax *syntax = &survey->syntax[loop];
	const QdCToken *keyword = syntax->keyword;

	if (!keyword || !qd_c_is(keyword, "for") || syntax->exits != 1 ||
		qd_instruction_at(survey, syntax->first_exit - 1)->action != QD_DO_INTEGER ||
		!is_structured(survey, loop))
		return NULL;

	const QdCToken *equals = qd_c_next_of(keyword + 2, " = , ; ");
	const QdCToken *counter = equals - 1;
	const QdCToken *test = qd_c_next_of(equals, " , ; ") + 1;

	if (!qd_c_is(equals, "=") || !qd_c_is(test - 1, ";") || qd_c_is_among(counter - 1, " . -> ") ||
		(qd_c_is(counter - 1, "*") && counter - 1 == keyword + 2))
		return NULL;

	const QdFact *fact = written_fact(record, counter);
	const QdCToken *relation = qd_c_next_of(test, " < <= > >= != ; ");
	const QdCToken *step = qd_c_next_of(test, " ; ") + 1;
	const QdCToken *end = keyword + 1 + keyword[1].span;
	bool is_left = relation == test + 1 && test->id == counter->id;
	bool is_right = relation + 3 == step && relation[1].id == counter->id;

	if (!fact || fact->shown.reach != QD_BY_NAME || !is_invariant(record, equals + 1, test) ||
		(fact->usage.roles & ~(1U << QD_ROLE_COUNTER)) || fact->has_many_writes ||
		!(is_left || is_right) || qd_c_is(relation, ";") ||
		(qd_c_is(relation, "!=") && end - step != 2) ||
		qd_c_next_of(test, " , ? || && | ^ & == ; ") + 1 != step ||
		qd_c_next_of(relation + 1, " < <= > >= != ; ") + 1 != step)
		return NULL;

	/* An unsigned comparison can end a loop that counts away from its bound. */
	if (!qd_c_is(relation, "!=") && end - step == 2 &&
		(qd_c_is(step, "++") || qd_c_is(step + 1, "++")) != ((relation->text[0] == '<') == is_left))
		return NULL;
	return is_invariant(record, is_left ? relation + 1 : test, is_left ? step - 1 : relation) &&
				   is_canonical_step(record, step, end, counter)
			   ? counter->text
			   : NULL;
}

bool
qd_is_own_counter(const QdLoopReport *report, const QdLoopVariable *variable)
{
	return report->counter && variable->reach == QD_BY_NAME && !variable->is_array &&
		   strcmp(variable->name, report->counter) == 0;
}

bool
qd_has_moving_pointer(const QdLoopRecord *record, const QdFact *fact)
{
	for (size_t i = 0; fact->shown.reach == QD_BY_POINTER && i < record->facts.count; qd_tick(++i))
		if (record->facts.items[i].is_written && record->facts.items[i].declaration == fact->key)
			return true;
	return false;
}

const char *
qd_element_text(const QdSurvey *survey, const QdLoopRecord *record, const QdFact *fact)
{
	const QdUpdateMark *mark = fact->has_many_elements ? NULL : fact->element;

	if (!mark || !mark->start)
		return NULL;

	const QdCToken *base = mark->start;

	while (qd_c_is_among(base, " ( * "))
		base++;
	for (const QdCToken *token = base + 1; token < mark->end; token++)
		if (token->kind == QD_C_NUMBER ? token->at == token[-1].at || *token->at != *token->text
									   : !is_invariant(record, token, token + 1))
			return NULL;
	return qd_c_spell(&survey->program->unit->text, mark->start, mark->end);
}

/* What a reduction clause lists for the variable, or NULL if none can. */
static const char *
reduced_item(const QdLoopVariable *variable)
{
	const char *element = variable->element;
	size_t length = strlen(variable->name);

	if (variable->has_plain_access || variable->reach == QD_OUT_OF_REACH || variable->has_members)
		return NULL;
	if (variable->is_array && element && strncmp(element, variable->name, length) == 0 &&
		element[length] == '[')
		return element;
	if (variable->reach == QD_BY_NAME)
		return variable->name;
	return variable->length ? qd_format("%s[0:%s]", variable->name, variable->length) : NULL;
}

static const char *
why_no_clause(const QdLoopVariable *variable)
{
	const char *name = variable->name;

	if (variable->reach == QD_BY_NAME && variable->bytes > MOST_STACK_BYTES && !variable->element)
		return qd_format("A copy of \"%s\" for each thread might not fit its stack.", name);
	if (variable->role == QD_ROLE_REDUCED && !reduced_item(variable))
		return qd_format(
			"No clause can stand for \"%s\" here: accumulate in a local variable, and add that "
			"after the loop.",
			variable->element ? variable->element : name);
	if (variable->role == QD_ROLE_COUNTER && (!variable->step || variable->reach != QD_BY_NAME))
		return qd_format("For a pragma, compute \"%s\" from the loop's own counter.", name);
	if (variable->role != QD_ROLE_REDUCED && variable->reach != QD_BY_NAME)
		return qd_format(
			"Each thread needs its own copy of what \"%s\" points to, which no clause can give.",
			name);
	return NULL;
}

static void
append_list(QdBuffer *clauses, const QdLoopReport *report, const char *clause, QdRole role)
{
	size_t start = clauses->count;

	for (size_t i = 0; i < report->variables.count; qd_tick(++i))
	{
		const QdLoopVariable *variable = &report->variables.items[i];
		bool is_own = qd_is_own_counter(report, variable);

		if (is_own ? role == QD_ROLE_LAST_PRIVATE && variable->is_used_after
				   : variable->role == role)
			qd_append_format(clauses, "%s%s",
							 clauses->count == start ? qd_format(" %s(", clause) : ", ",
							 variable->name);
	}
	qd_append(clauses, clauses->count > start ? ")" : "");
}

const char *
qd_write_pragma(QdLoopReport *report, bool can_be_empty)
{
	QdBuffer clauses = {0};

	if (!report->function)
		return NULL;
	if (!report->counter)
		return "For a pragma, write it as for (i = start; i < end; i++), with a local counter, "
			   "fixed integer bounds, and no jump in or out.";
	for (size_t i = 0; i < report->variables.count; qd_tick(++i))
	{
		const QdLoopVariable *variable = &report->variables.items[i];

		if (!qd_is_own_counter(report, variable) && why_no_clause(variable))
			return why_no_clause(variable);
	}

	append_list(&clauses, report, "private", QD_ROLE_PRIVATE);
	append_list(&clauses, report, "lastprivate", QD_ROLE_LAST_PRIVATE);

	/* The private copy comes back whole, also what no iteration has written of it. */
	for (size_t i = 0; i < report->variables.count; qd_tick(++i))
		if (report->variables.items[i].role == QD_ROLE_LAST_PRIVATE &&
			(report->variables.items[i].is_array || can_be_empty))
			qd_append_format(&clauses, " firstprivate(%s)", report->variables.items[i].name);
	for (size_t i = 0; i < report->variables.count; qd_tick(++i))
	{
		const QdLoopVariable *variable = &report->variables.items[i];

		if (variable->role == QD_ROLE_REDUCED)
			qd_append_format(&clauses, " reduction(%s:%s)", qd_update_operator(variable->update),
							 reduced_item(variable));
		else if (variable->role == QD_ROLE_COUNTER && !qd_is_own_counter(report, variable))
			qd_append_format(&clauses, " linear(%s:%s)", variable->name, variable->step);
	}
	report->clauses = qd_string(&clauses);
	report->pragma = qd_format("#pragma omp parallel for%s%s", report->clauses,
							   report->is_uneven ? " schedule(dynamic)" : "");
	for (size_t i = 0; can_be_empty && i < report->variables.count; qd_tick(++i))
		if (qd_is_own_counter(report, &report->variables.items[i]) &&
			report->variables.items[i].is_used_after && !report->variables.items[i].is_static)
			return qd_format(
				"Where it has no iteration, the pragma does not give \"%s\" its first value.",
				report->counter);
	return NULL;
}
