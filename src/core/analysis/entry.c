/*
 * Within one file the entry is the first in the core's order, as in SQL. Among several files the
 * names do not tell, so trial builds do: each file puts forward its first function that computes
 * anything, and the first such file wins. A file with main may only be a driver, though, so it puts
 * forward its heaviest, which gives way to a later file's that does more work. In a whole program,
 * so does a function that does next to nothing, since a compiler takes the files in any order.
 * Hence:
 *
 *     gemm.c polybench.c    the static kernel beside main, since timers do next to nothing
 *     polybench.c gemm.c    the same
 *     main.c solver.c       the solver, and not main.c's checksum
 */
#include "core/analysis/entry.h"

#include "core/program/c/unit.h"

/* Each one is compiled and built. */
#define MAX_CANDIDATES_IN_FILE 6

/* A function that fails may be the one that is meant: it counts for more than a timer's sums. */
#define WEIGHT_OF_FAILURE 8

typedef struct Candidate
{
	const char *name;
	QdLocation location;
	size_t offset;
	bool is_inline;
} Candidate;

typedef QD_VECTOR(Candidate) Candidates;

typedef struct Weighing
{
	QdBuildRequest request;
	uint32_t weight;
} Weighing;

static bool
is_inline(const QdCDeclaration *function)
{
	for (const QdCToken *token = function->start; token < function->name; token++)
		if (qd_c_is_among(token, " inline __inline __inline__ "))
			return true;
	return false;
}

/* All functions, in the core's order of preference. */
static Candidates
list_candidates(const QdInput *input)
{
	QdCEntries entries = qd_c_entries(qd_c_read_unit(qd_source_of_input(input)));
	Candidates candidates = {0};

	for (size_t i = 0; i < entries.count; i++)
		qd_push(&candidates,
				(Candidate){.name = entries.items[i].name,
							.location = qd_location_of(entries.items[i].place),
							.offset = (size_t) (entries.items[i].place.at - input->text),
							.is_inline = is_inline(entries.items[i].declaration)});
	return candidates;
}

static bool
is_in_file(const Candidate *candidate, const char *file)
{
	const char *own = candidate->location.file;

	return own && file ? strcmp(own, file) == 0 : own == file;
}

static bool
is_main(const Candidate *candidate)
{
	return strcmp(candidate->name, "main") == 0;
}

/* File by file as they were named, then main, and then the functions of headers. */
static Candidates
sort_by_file(const Candidates *candidates, const QdCStrings *files)
{
	size_t rank_of_main = files->count;
	size_t *ranks = QD_NEW(size_t, candidates->count);
	Candidates sorted = {0};

	for (size_t i = 0; i < candidates->count; i++)
	{
		ranks[i] = 0;
		while (ranks[i] < files->count &&
			   !is_in_file(&candidates->items[i], files->items[ranks[i]]))
			ranks[i]++;

		/* Under a preprocessor's line markers none is in a named file, and main stays last. */
		if (ranks[i] == files->count)
			ranks[i] = rank_of_main + 1;
		else if (is_main(&candidates->items[i]))
			ranks[i] = rank_of_main;
	}
	for (size_t rank = 0; rank <= rank_of_main + 1; rank++)
		for (size_t i = 0; i < candidates->count; i++)
			if (ranks[i] == rank)
				qd_push(&sorted, candidates->items[i]);
	return sorted;
}

/* The part of weighing that runs inside a try. */
static void
run_weighing(void *context)
{
	Weighing *weighing = context;

	weighing->request.source = qd_copy_source(weighing->request.source);

	QdAttempt attempt = qd_search_sizes(&weighing->request);

	if (!attempt.outcome.failed)
		weighing->weight = qd_work_of_attempt(&attempt);
	else if (attempt.missing.kind != QD_NOTHING_MISSING)
		weighing->weight = UINT32_MAX;
}

/* The function's work at sizes of our own choice, which are alike for all candidates. */
static uint32_t
weigh(const QdBuildRequest *request, const Candidate *candidate)
{
	Weighing weighing = {.request = *request, .weight = WEIGHT_OF_FAILURE};

	weighing.request.entry = candidate->name;
	weighing.request.params = (QdParam){0};
	weighing.request.limits = qd_trial_limits(QD_DEFAULT_LIMITS);
	qd_free_pool(qd_try(run_weighing, &weighing).pool);
	return weighing.weight;
}

/* The file's first function of any weight, or its heaviest if that is wanted; or NULL. */
static const Candidate *
nominee_of_file(const QdBuildRequest *request, const Candidates *candidates, const char *file,
				bool wants_heaviest, uint32_t *weight)
{
	const Candidate *nominee = NULL;
	int tries = 0;

	for (size_t i = 0; i < candidates->count && tries < MAX_CANDIDATES_IN_FILE; i++)
	{
		const Candidate *candidate = &candidates->items[i];

		if (!is_in_file(candidate, file) || is_main(candidate))
			continue;
		tries++;

		uint32_t its_weight = weigh(request, candidate);

		if (its_weight > *weight)
		{
			nominee = candidate;
			*weight = its_weight;
		}
		if (nominee && !wants_heaviest)
			break;
	}
	return nominee;
}

static const Candidate *
find_main(const Candidates *candidates)
{
	for (size_t i = 0; i < candidates->count; i++)
		if (is_main(&candidates->items[i]))
			return &candidates->items[i];
	return NULL;
}

static const Candidate *
choose_among_files(const QdBuildRequest *request, const QdCStrings *files,
				   const Candidates *candidates)
{
	const Candidate *best = candidates->items;
	const Candidate *start = find_main(candidates);
	uint32_t best_weight = 0;

	for (size_t i = 0; i < files->count; i++)
	{
		uint32_t weight = 0;
		bool has_main = start && is_in_file(start, files->items[i]);
		const Candidate *nominee =
			nominee_of_file(request, candidates, files->items[i], has_main, &weight);

		if (!nominee || weight <= best_weight)
			continue;
		best = nominee;
		best_weight = weight;
		if (!start || (!has_main && weight > WEIGHT_OF_FAILURE))
			break;
	}
	return best;
}

/* A library's headers bring dozens of inline accessors, which no one has come to measure. */
static bool
is_worth_listing(const Candidate *candidate, const QdEntry *entry)
{
	return strcmp(candidate->name, entry->name) != 0 &&
		   (!candidate->is_inline || is_in_file(candidate, entry->location.file));
}

QdEntry
qd_choose_entry(const QdInput *input, const QdBuildRequest *request)
{
	QdEntry entry = {.name = request->entry};
	Candidates listed = list_candidates(input);
	Candidates candidates = sort_by_file(&listed, &input->files);

	if (!entry.name && candidates.count > 0)
		entry.name = (input->files.count > 1 && candidates.count > 1
						  ? choose_among_files(request, &input->files, &candidates)
						  : candidates.items)
						 ->name;

	/* Static functions of several files may share a name. The core takes the first in its order. */
	for (size_t i = listed.count; i-- > 0;)
		if (strcmp(listed.items[i].name, entry.name) == 0)
		{
			entry.location = listed.items[i].location;
			entry.offset = listed.items[i].offset;
		}

	QdStringSet names = {0};

	for (size_t i = 0; !request->entry && i < candidates.count; i++)
		if (is_worth_listing(&candidates.items[i], &entry))
			qd_intern_string(&names, candidates.items[i].name, strlen(candidates.items[i].name));
	for (size_t i = 0; i < names.strings.count; i++)
		qd_push(&entry.others, names.strings.items[i]);
	return entry;
}
