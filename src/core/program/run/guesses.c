#include "core/program/run/guesses.h"

#include <string.h>

uint32_t
qd_guess(QdGuesses *guesses, QdGuessKind kind, uint32_t a, uint32_t b)
{
	uint32_t subject[3] = {kind, a, b};
	uint32_t id = qd_intern_key(&guesses->subjects, subject, sizeof(subject));

	if (id == guesses->levels.count)
		qd_push(&guesses->levels, 0);
	return id + 1;
}

uint32_t
qd_guess_by_name(QdGuesses *guesses, QdGuessKind kind, const char *name)
{
	return qd_guess(guesses, kind, qd_intern_string(&guesses->names, name, strlen(name)), 0);
}

bool
qd_raise_level(QdGuesses *guesses, uint32_t guess, int64_t level)
{
	if (qd_level(guesses, guess) >= level)
		return false;
	guesses->levels.items[guess - 1] = level;
	return true;
}

void
qd_revise(QdGuesses *guesses, uint32_t guess, int64_t level)
{
	qd_raise_level(guesses, guess, level);
	longjmp(guesses->start_over, 1);
}
