/* Preparing a survey, and adding runs to it. */
#include "core/program/survey/records.h"

/* Stands for the function of a static variable, whose object's number stands for its register. */
#define NO_FUNCTION UINT32_MAX

const QdCVariable *
qd_declaration_of(QdSurvey *survey, uint32_t function, QdOperand reg)
{
	uint32_t key[2] = {function, (uint32_t) reg};

	if (!qd_has_key(&survey->homes, key, sizeof(key)))
		return NULL;
	return survey->declarations.items[qd_intern_key(&survey->homes, key, sizeof(key))];
}

const QdCVariable *
qd_static_declaration(QdSurvey *survey, uint32_t object)
{
	return qd_declaration_of(survey, NO_FUNCTION, (QdOperand) object);
}

static void
index_declarations(QdSurvey *survey)
{
	const QdProgram *program = survey->program;

	for (size_t i = 0; i < program->variables.count; qd_tick(++i))
	{
		const QdCVariable *variable = &program->variables.items[i];
		uint32_t key[2] = {variable->function, (uint32_t) variable->operand};

		if (!qd_is_register(variable->operand))
		{
			key[0] = NO_FUNCTION;
			key[1] = program->constants.items[-variable->operand].address.object;
		}
		if (qd_first_visit(&survey->homes, key, sizeof(key)))
			qd_push(&survey->declarations, variable);
	}
}

static void
count_exit(QdSurvey *survey, uint32_t position)
{
	const QdBranchFlow *flow = &qd_instruction_at(survey, position)->flow;

	for (uint32_t loop = flow->loop;
		 loop != flow->outer && qd_can_leave(survey, qd_instruction_at(survey, position));
		 loop = survey->program->loops.items[loop].parent)
	{
		QdLoopSyntax *syntax = &survey->syntax[loop];

		qd_poll();
		if (syntax->exits++ == 0)
			syntax->first_exit = position;
		syntax->last_exit = position;
	}
}

/* The jump back to a C loop's start stands at its keyword. */
static void
read_syntax(QdSurvey *survey)
{
	const QdProgram *program = survey->program;

	for (uint32_t position = 0; position < program->code.count; qd_tick(++position))
	{
		const QdInstruction *at = &program->code.items[position];

		if (at->action == QD_DO_BRANCH)
			count_exit(survey, position);
		if (at->action == QD_DO_JUMP && at->flow.loop && at->token &&
			at->to[0] == program->loops.items[at->flow.loop].header &&
			qd_c_is_among(at->token, " for while do "))
		{
			survey->syntax[at->flow.loop].keyword = at->token;
			survey->syntax[at->flow.loop].end = position;
		}
	}
}

QdSurvey *
qd_begin_survey(const QdProgram *program)
{
	QdSurvey *survey = QD_NEW(QdSurvey, 1);

	*survey = (QdSurvey){.program = program,
						 .marks = QD_ZEROED(QdUpdateMark, program->code.count),
						 .syntax = QD_ZEROED(QdLoopSyntax, program->loops.count),
						 .records = {.loops = QD_ZEROED(QdLoopRecord, program->loops.count),
									 .edges_taken = QD_ZEROED(uint8_t, program->code.count)}};
	index_declarations(survey);
	read_syntax(survey);

	/* A search may grow the index, which must not happen in the pool of a run that fails. */
	qd_declaration_of(survey, 0, QD_ZERO);
	if (program->unit)
		qd_mark_c_updates(survey);
	else
		qd_mark_flowchart_updates(survey);
	return survey;
}

QdGraph
qd_survey(QdSurvey *survey, const QdBuildOptions *options)
{
	QdWatcher *watcher = QD_ZEROED(QdWatcher, 1);
	QdBuildOptions watched = *options;

	watcher->observer.notify = qd_watch_event;
	watcher->survey = survey;
	watched.observer = &watcher->observer;
	watched.branching = QD_BRANCHES_SELECT;
	watched.takes_all_writes = true;

	QdGraph graph = qd_build(survey->program, &watched);

	qd_record_uses_after(watcher);
	if (watcher->records.runs++ == 0)
		memcpy(watcher->records.effort, watcher->effort, sizeof(watcher->effort));
	survey->records = watcher->records;
	for (size_t i = 0; i < watcher->pages.count; qd_tick(++i))
		qd_free(watcher->pages.items[i]);
	qd_free(watcher->dependences.moments.items);
	return graph;
}
