/* Adds what one execution of a loop has shown to what the earlier ones have. */
#include "core/program/survey/records.h"

QdRecords
qd_copy_records(const QdProgram *program, const QdRecords *records)
{
	QdRecords copy = *records;

	copy.edges_taken =
		memcpy(QD_NEW(uint8_t, program->code.count), records->edges_taken, program->code.count);
	copy.loops = QD_NEW(QdLoopRecord, program->loops.count);
	for (size_t loop = 0; loop < program->loops.count; qd_tick(++loop))
	{
		QdLoopRecord *record = &copy.loops[loop];

		*record = records->loops[loop];
		memset(&record->facts, 0, sizeof(record->facts));
		for (size_t i = 0; i < records->loops[loop].facts.count; qd_tick(++i))
		{
			QdFact fact = records->loops[loop].facts.items[i];
			const QdLength *lengths = fact.lengths.items;
			size_t count = fact.lengths.count;

			memset(&fact.lengths, 0, sizeof(fact.lengths));
			for (size_t k = 0; k < count; k++)
				qd_push(&fact.lengths, lengths[k]);
			qd_push(&record->facts, fact);
		}
	}
	return copy;
}

/* How the loop can name the subject in this execution. */
static QdLoopVariable
name_subject(const QdSubject *subject, const QdNotes *notes)
{
	QdLoopVariable shown = {.name = notes->handle ? notes->handle->name->text : subject->name,
							.reach = notes->is_own_handle ? QD_BY_NAME : QD_BY_POINTER,
							.is_floating = subject->is_floating,
							.is_array = !subject->is_scalar,
							.has_members = subject->has_members,
							.is_static = subject->is_static};

	if (subject->frame >= 0)
		shown.reach = QD_BY_NAME;
	else if (!notes->handle || notes->has_other_handle)
		shown.reach = QD_OUT_OF_REACH;
	if (shown.reach == QD_OUT_OF_REACH && subject->declaration)
		shown.name = subject->name;
	return shown;
}

static size_t
find_fact(QdWatcher *watcher, uint32_t loop, const QdSubject *subject, const QdNotes *notes)
{
	QdLoopRecord *record = &watcher->records.loops[loop];
	QdLoopVariable shown = name_subject(subject, notes);
	const void *key = shown.reach == QD_BY_POINTER ? notes->handle : subject->key;
	uint64_t cached[4] = {loop, (uintptr_t) key, shown.reach, (uintptr_t) shown.name};
	uint32_t number = qd_intern_key(&watcher->fact_keys, cached, sizeof(cached));
	size_t position = 0;

	if (number < watcher->fact_numbers.count)
		return watcher->fact_numbers.items[number];
	for (; position < record->facts.count; qd_tick(++position))
	{
		const QdFact *fact = &record->facts.items[position];

		if (fact->key == key && fact->shown.reach == shown.reach &&
			strcmp(fact->shown.name, shown.name) == 0)
			break;
	}
	if (position == record->facts.count)
	{
		const QdCToken *keyword = watcher->survey->syntax[loop].keyword;
		const QdCVariable *declaration = subject->declaration;

		qd_push(&record->facts,
				(QdFact){.shown = shown,
						 .key = key,
						 .declaration = declaration,
						 .is_declared_inside =
							 watcher->survey->program->unit && subject->frame >= 0 &&
							 (!declaration || (keyword && declaration->name > keyword))});

		/* A static variable that is declared inside the loop is one for all its iterations. */
		if (subject->is_static && declaration && keyword && declaration->name > keyword &&
			shown.reach == QD_BY_NAME)
			qd_top(&record->facts)->is_hidden = true;
	}
	qd_push(&watcher->fact_numbers, position);
	return position;
}

static void
watch_for_reads(QdWatcher *watcher, QdSubject *subject, const QdExecution *execution, size_t fact)
{
	size_t i = 0;

	while (i < subject->watches.count && (subject->watches.items[i]->loop != execution->loop ||
										  subject->watches.items[i]->fact != fact))
		qd_tick(++i);
	if (i == subject->watches.count)
	{
		QdFactWatch *watch = QD_NEW(QdFactWatch, 1);

		*watch = (QdFactWatch){.watch.start = execution->start,
							   .subject = subject,
							   .loop = execution->loop,
							   .fact = fact};
		qd_push(&subject->watches, watch);
		qd_push(&subject->variable.watches, &watch->watch);
		qd_push(&watcher->watches, watch);
	}
	subject->watches.items[i]->watch.end = watcher->dependences.now;
}

void
qd_record_uses_after(QdWatcher *watcher)
{
	for (size_t i = 0; i < watcher->watches.count; qd_tick(++i))
	{
		const QdFactWatch *watch = watcher->watches.items[i];

		watcher->records.loops[watch->loop].facts.items[watch->fact].is_read_after |=
			watch->watch.is_read || watch->subject->outlasts_run;
	}
}

static void
add_progression(const QdWatcher *watcher, QdFact *fact, const QdNotes *notes, int64_t iterations)
{
	const char *step = qd_is_counter(&notes->progression, iterations)
						   ? qd_step_text(watcher->survey, &notes->progression, iterations)
						   : NULL;

	fact->has_no_step |= !step || (fact->shown.step && fact->shown.step != step);
	fact->has_many_writes |=
		notes->progression.has_many_sites || notes->progression.writes > iterations;
	fact->shown.step = step;
	fact->steppings++;
}

static void
add_extent(QdWatcher *watcher, QdFact *fact, const QdSubject *subject, const QdNotes *notes)
{
	int64_t size = fact->shown.reach == QD_BY_POINTER ? notes->handle->type->of->size : 0;

	if (fact->shown.reach == QD_BY_POINTER)
		qd_check_lengths(watcher, fact,
						 size > 0 && notes->low >= notes->handle_offset &&
								 !subject->has_assumed_size
							 ? (notes->high - notes->handle_offset + size - 1) / size
							 : -1);
	fact->has_many_elements |= notes->has_many_elements || !notes->element ||
							   (fact->element && fact->element->start != notes->element->start);
	fact->element = notes->element;
}

static void
add_finding(QdWatcher *watcher, const QdExecution *execution, const QdFinding *finding,
			int64_t iterations)
{
	QdSubject *subject = (QdSubject *) finding->variable;
	const QdNotes *notes = finding->notes;
	QdLoopRecord *record = &watcher->records.loops[execution->loop];
	size_t position = find_fact(watcher, execution->loop, subject, notes);
	QdFact *fact = &record->facts.items[position];
	QdDependence dependence;
	QdRole role;

	qd_add_accesses(&fact->usage, finding);
	fact->updates |= finding->updates;
	if (!finding->is_written)
		return;

	fact->is_written = true;
	fact->completions +=
		fact->completed_in != record->entered && qd_defines_all(finding, iterations - 1);
	fact->completed_in = record->entered;
	if (notes->is_indexed_by_array)
		record->index_array = qd_given_source(watcher);
	if (subject->is_scalar)
		add_progression(watcher, fact, notes, iterations);
	watch_for_reads(watcher, subject, execution, position);

	/* A clause has to cover the executions without a conflict too. */
	if (subject->frame < 0 && fact->usage.roles < 1U << QD_ROLE_CARRIED)
		add_extent(watcher, fact, subject, notes);
	if (!qd_role_of(finding, &role, &dependence))
		return;

	/* Where data can end the loop, it is followed in pieces, and a counter only looks like one. */
	if (role == QD_ROLE_CARRIED && subject->is_scalar &&
		(qd_is_counter(&notes->progression, iterations) ||
		 (record->obstacle == QD_ENDS_ON_DATA && notes->progression.only_adds)))
		role = QD_ROLE_COUNTER;
	qd_add_role(&fact->usage, finding, role, dependence);
}

void
qd_record_execution(QdWatcher *watcher, int64_t iterations)
{
	const QdExecution *execution = &watcher->dependences.running[watcher->dependences.depth - 1];
	QdLoopRecord *record = &watcher->records.loops[execution->loop];

	record->was_empty |= iterations == 0;
	if (iterations == 0)
		return;
	record->entered++;
	record->most_iterations = QD_MAX(record->most_iterations, iterations);
	for (size_t i = 0; i < execution->findings.count; qd_tick(++i))
	{
		const QdFinding *finding = execution->findings.items[i];

		if (finding->is_read || finding->is_written)
			add_finding(watcher, execution, finding, iterations);
	}
}
