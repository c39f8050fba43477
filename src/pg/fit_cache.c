/* Each cache is a ring of the session's latest answers, by a hash of all that they depend on. */
#include "pg/call.h"

#include "core/study/formulas.h"
#include "core/study/refute.h"
#include "pg/fit.h"

#define CACHED 512

typedef struct Keys
{
	uint64_t items[CACHED];
	size_t made;
} Keys;

typedef struct RefuteCall
{
	QdFit *fit;
	const QdSamples *samples;
	const QdBuildRequest *request;
	QdMetric metric;
} RefuteCall;

static Keys fit_keys;
static QdFit fits[CACHED];

/* The key's place in its ring, or -1. */
static int
find_key(const Keys *keys, uint64_t key)
{
	for (int i = 0; i < (int) QD_MIN(keys->made, CACHED); i++)
		if (keys->items[i] == key)
			return i;
	return -1;
}

/* Puts the key in place of the oldest, and returns that place. */
static int
add_key(Keys *keys, uint64_t key)
{
	keys->items[keys->made % CACHED] = key;
	return (int) (keys->made++ % CACHED);
}

static uint64_t
key_of(const QdSamples *samples)
{
	return qd_hash_mix(qd_hash_bytes(samples->items, samples->count * sizeof(QdSample)),
					   samples->variable_count);
}

/* Adds a text, which may be NULL, to a key. */
static uint64_t
with_text(uint64_t key, const char *text)
{
	return qd_hash_mix(key, text ? qd_hash_bytes(text, strlen(text)) : 0);
}

QdFit
qd_cached_fit(const QdSamples *samples)
{
	uint64_t key = key_of(samples);
	int place = find_key(&fit_keys, key);

	if (place >= 0)
		return fits[place];

	MemoryContext caller = qd_enter();
	QdFit fit = qd_fit(samples);

	qd_leave(caller);
	return fits[add_key(&fit_keys, key)] = fit;
}

QdLaw
qd_cached_law(const QdSamples *samples)
{
	static Keys keys;
	static QdLaw laws[CACHED];
	uint64_t key = key_of(samples);
	int place = find_key(&keys, key);

	if (place >= 0)
		return laws[place];

	MemoryContext caller = qd_enter();
	QdLaw law = qd_law_of_stored(samples);

	qd_leave(caller);
	return laws[add_key(&keys, key)] = law;
}

/* The part of a check that runs inside a try. */
static void
run_refutation(void *context)
{
	const RefuteCall *call = context;

	qd_try_to_refute(call->fit, call->samples, call->request, call->metric);
}

QdFit
qd_cached_checked_fit(const QdSamples *samples, const QdBuildRequest *request, const char *metric)
{
	QdFit fit = qd_cached_fit(samples);
	RefuteCall call = {
		.fit = &fit, .samples = samples, .request = request, .metric = qd_find_metric(metric)};
	QdBuffer params = {0};

	if (fit.kind != QD_EXACT || call.metric == QD_METRIC_COUNT)
		return fit;
	qd_append_param_json(&params, &request->params);

	uint64_t key = qd_hash_mix(qd_hash_mix(key_of(samples), call.metric), request->branching);

	key = with_text(with_text(key, request->source->text), request->entry);
	key = with_text(key, qd_string(&params));

	int place = find_key(&fit_keys, key);

	if (place >= 0)
		return fits[place];

	/* A program that no longer compiles refutes nothing. */
	qd_free_pool(qd_try(run_refutation, &call).pool);
	return fits[add_key(&fit_keys, key)] = fit;
}
