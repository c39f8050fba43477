/* What the compiler tells the runtime about a module's loops and accesses. */
#ifndef QD_SITES_H
#define QD_SITES_H

#include <stdint.h>

/* The size of a QdShortcut, in words. */
#define QD_SHORTCUT_WORDS 3

typedef enum QdLoopSiteKind
{
	QD_SITE_READ,
	QD_SITE_WRITE,
	QD_SITE_UPDATE, /* both, as in s += x */
	QD_SITE_FREE,
	QD_SITE_OBSTACLE,
	QD_SITE_CALL,
	QD_SITE_LOOP,

	/* What the code itself shows of the site's loop. */
	QD_SITE_COUNTER,
	QD_SITE_OWN_COUNTER, /* which is not listed, as long as it is one */
	QD_SITE_REDUCTION,
	QD_SITE_PRIVATE,
	QD_SITE_OTHER_EXIT,
	QD_SITE_STOP,
	QD_SITE_TEST_OF_DATA
} QdLoopSiteKind;

typedef enum QdLoopSiteFlag
{
	QD_SITE_IS_ARRAY = 1 << 0,
	QD_SITE_IS_STATIC = 1 << 1,
	QD_SITE_IS_LOCAL = 1 << 2,
	QD_SITE_ADDS = 1 << 3, /* it writes a sum that the variable has a part in */

	/* In the site's loop. */
	QD_SITE_STEPS = 1 << 4,   /* each iteration adds a constant to this one place */
	QD_SITE_BOUNDS = 1 << 5,  /* the test reads it, so it must be a counter or stay as it is */
	QD_SITE_ANCHORS = 1 << 6, /* the test reads through it, so it must stay as it is */

	QD_SITE_IS_PLAIN = 1 << 7 /* a loop with no loop inside, and no call that could have one */
} QdLoopSiteFlag;

/* A text is where it starts among the module's texts, and 0 is "". */
typedef struct QdLoopSite
{
	uint32_t kind;
	uint32_t flags;
	uint32_t file;
	uint32_t line; /* 0 in a system header: the line of the call that led there stands for it */
	uint32_t column;
	uint32_t name;   /* of the variable, the callee, or a loop's function */
	uint32_t owner;  /* the symbol of the function that has the loop, or that uses the name */
	uint32_t loop;   /* the position of its loop's site, plus 1; or 0 */
	uint32_t update; /* a QdUpdate */
	uint32_t
		type; /* of an update: twice the bits of its numbers, and 1 more if they are floating */
	uint32_t obstacle; /* a QdObstacle */
	uint32_t effect;   /* a QdEffect */
	int32_t step;      /* of a counter, or 0 if it is not known */
} QdLoopSite;

#endif
