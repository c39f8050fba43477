#include "web/throttle.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>
#include <time.h>

#include "web/system.h"

#define RECORD_BITS 12
#define SECONDS_TO_FORGET 900
#define SECONDS_TO_QUEUE 30

/* Keys that hash alike share one. So none is ever pushed out, however many names are tried. */
typedef struct Record
{
	int under_way;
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
static pthread_cond_t try_ended = PTHREAD_COND_INITIALIZER;

/* Secret, so that nobody can choose a name that shares another's record. */
static uint64_t multiplier;

void
qd_start_throttle(void)
{
	QdSecret token = qd_random_secret();

	multiplier = strtoull(token.text + QD_SECRET_LENGTH - 16, NULL, 16) | 1;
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

/* Until the key is open again. */
static int
seconds_to_wait(Rule *rule, const char *key)
{
	const Record *record = record_of(rule, key);

	if (record->failures < rule->free_tries)
		return 0;

	double wait = fmin(exp2(record->failures - rule->free_tries), rule->longest_wait);

	return (int) ceil(fmax(0, record->last_failure + wait - qd_steady_time()));
}

/* Whether the tries under way would close the key, if they all failed. */
static bool
may_close(Rule *rule, const char *key)
{
	const Record *record = record_of(rule, key);

	return record->under_way > 0 && record->failures + record->under_way >= rule->free_tries;
}

static void
end_try(Record *record, QdLoginOutcome outcome)
{
	record->under_way--;
	if (outcome == QD_LOGIN_REFUSED)
	{
		record->failures++;
		record->last_failure = qd_steady_time();
	}
}

int
qd_begin_login(const char *user, const char *address)
{
	const struct timespec limit = {.tv_sec = time(NULL) + SECONDS_TO_QUEUE};
	bool is_late = false;

	pthread_mutex_lock(&lock);
	while (!is_late && (may_close(&for_names, user) || may_close(&for_addresses, address)))
		is_late = pthread_cond_timedwait(&try_ended, &lock, &limit) != 0;

	int for_name = seconds_to_wait(&for_names, user);
	int for_address = seconds_to_wait(&for_addresses, address);
	int seconds = is_late ? 1 : QD_MAX(for_name, for_address);

	if (seconds == 0)
	{
		record_of(&for_names, user)->under_way++;
		record_of(&for_addresses, address)->under_way++;
	}
	pthread_mutex_unlock(&lock);
	return seconds;
}

void
qd_end_login(const char *user, const char *address, QdLoginOutcome outcome)
{
	pthread_mutex_lock(&lock);
	end_try(record_of(&for_names, user), outcome);
	end_try(record_of(&for_addresses, address), outcome);
	if (outcome == QD_LOGIN_ACCEPTED)
		record_of(&for_names, user)->failures = 0;
	pthread_cond_broadcast(&try_ended);
	pthread_mutex_unlock(&lock);
}
