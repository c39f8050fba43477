#include "web/throttle.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

#include "web/system.h"

#define RECORD_BITS 12
#define SECONDS_TO_FORGET 900

/* Keys that hash alike share one. So none is ever pushed out, however many names are tried. */
typedef struct Record
{
	int failures;
	double last_failure;
} Record;

typedef struct Rule
{
	int free_tries;
	double longest_wait;
	Record records[1 << RECORD_BITS];
} Rule;

static Rule for_names = {.free_tries = 3, .longest_wait = 60};
static Rule for_addresses = {.free_tries = 30, .longest_wait = 2};
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

/* Held for the length of a try; one for each record of a name. */
static pthread_mutex_t turns[1 << RECORD_BITS];

/* Secret, so that nobody can choose a name that shares another's record. */
static uint64_t multiplier;

void
qd_start_throttle(void)
{
	QdSecret token = qd_random_secret();

	multiplier = strtoull(token.text + QD_SECRET_LENGTH - 16, NULL, 16) | 1;
	for (size_t i = 0; i < QD_LENGTH(turns); i++)
		pthread_mutex_init(&turns[i], NULL);
}

static size_t
slot_of(const char *key)
{
	uint64_t hash = 0;

	for (; *key; key++)
		hash = (hash + (unsigned char) *key) * multiplier;
	return hash >> (64 - RECORD_BITS);
}

static Record *
record_of(Rule *rule, const char *key)
{
	Record *record = &rule->records[slot_of(key)];

	if (qd_steady_time() > record->last_failure + SECONDS_TO_FORGET)
		record->failures = 0;
	return record;
}

static int
seconds_to_wait(Rule *rule, const char *key)
{
	const Record *record = record_of(rule, key);

	if (record->failures < rule->free_tries)
		return 0;

	double wait = fmin(exp2(record->failures - rule->free_tries), rule->longest_wait);

	return (int) ceil(fmax(0, record->last_failure + wait - qd_steady_time()));
}

static void
count_failure(Rule *rule, const char *key)
{
	Record *record = record_of(rule, key);

	record->failures++;
	record->last_failure = qd_steady_time();
}

int
qd_begin_login(const char *user, const char *address)
{
	pthread_mutex_lock(&turns[slot_of(user)]);
	pthread_mutex_lock(&lock);

	int for_name = seconds_to_wait(&for_names, user);
	int for_address = seconds_to_wait(&for_addresses, address);
	int seconds = QD_MAX(for_name, for_address);

	pthread_mutex_unlock(&lock);
	if (seconds > 0)
		pthread_mutex_unlock(&turns[slot_of(user)]);
	return seconds;
}

void
qd_end_login(const char *user, const char *address, QdLoginOutcome outcome)
{
	pthread_mutex_lock(&lock);
	if (outcome == QD_LOGIN_ACCEPTED)
		record_of(&for_names, user)->failures = 0;
	else if (outcome == QD_LOGIN_REFUSED)
	{
		count_failure(&for_names, user);
		count_failure(&for_addresses, address);
	}
	pthread_mutex_unlock(&lock);
	pthread_mutex_unlock(&turns[slot_of(user)]);
}
