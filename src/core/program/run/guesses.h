/*
 * What a run has to assume before it can know. In
 *
 *     if (pivot == 0) status = -1; else status = 0;
 *
 * the arms may merge if nothing ever uses status, but that can depend on callers, on pointers and
 * on the parameters. So the run guesses that nothing does, and leaves a deferred value there that
 * names the guess. If a branch or an index should come to need that value, the guess is revised
 * and the run starts over. A guess has a level that starts at 0 and only rises, so this ends.
 */
#ifndef QD_GUESSES_H
#define QD_GUESSES_H

#include <setjmp.h>

#include "core/base/intern.h"

/* What a guess is about, with the meaning of its two numbers; and what a level above 0 says. */
typedef enum QdGuessKind
{
	QD_GUESS_REGISTER_MERGES,  /* branch, register: a QdMergeLevel */
	QD_GUESS_OBJECT_MERGES,    /* branch, object info: likewise */
	QD_GUESS_CLOCK_UNUSED,     /* the time matters, and is an input */
	QD_GUESS_USUAL_OUTPUTS,    /* there are none, so whatever is written or printed is one */
	QD_GUESS_GLOBAL_UNWRITTEN, /* object info: the entry writes it, so it starts as C says */
	QD_GUESS_ZEROS_MEANT,      /* nothing else is an input, so unset global arrays are */

	/* These are about an object of the caller's, by its name. */
	QD_GUESS_INTEGERS_UNREAD, /* they are read as data, so writing them makes outputs */
	QD_GUESS_UNMARKED,        /* a pragma makes it an output */
	QD_GUESS_ONE_STRUCT,      /* it is an array of them */
	QD_GUESS_LENGTH           /* it has this many bytes, though it is not declared to */
} QdGuessKind;

/* What to do where two arms leave different integers or pointers. */
typedef enum QdMergeLevel
{
	QD_DEFER,          /* leave a deferred value; under 'select', make a select at once */
	QD_SELECT_BETWEEN, /* make a select, since an integer output needs it */
	QD_KEEP_APART      /* split */
} QdMergeLevel;

/* Starts out zeroed, and outlasts the attempts. */
typedef struct QdGuesses
{
	QdKeySet subjects;
	QdStringSet names;
	QD_VECTOR(int64_t) levels;
	jmp_buf start_over;
} QdGuesses;

/* The number of a guess, which is never 0. */
uint32_t qd_guess(QdGuesses *guesses, QdGuessKind kind, uint32_t a, uint32_t b);
uint32_t qd_guess_by_name(QdGuesses *guesses, QdGuessKind kind, const char *name);

static inline int64_t
qd_level(const QdGuesses *guesses, uint32_t guess)
{
	return guesses->levels.items[guess - 1];
}

/* Raises the level, for when the run need not start over yet. Tells whether it was lower. */
bool qd_raise_level(QdGuesses *guesses, uint32_t guess, int64_t level);

/* Raises the level and starts over. */
_Noreturn void qd_revise(QdGuesses *guesses, uint32_t guess, int64_t level);

#endif
