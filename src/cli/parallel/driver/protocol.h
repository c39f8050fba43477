/* What the command and the driver of --verify tell each other. Both are compiled for one machine.
 */
#ifndef QD_PROTOCOL_H
#define QD_PROTOCOL_H

#include <stdbool.h>
#include <stdint.h>

typedef enum QdLayoutKind
{
	QD_LAYOUT_FLOATING,
	QD_LAYOUT_INTEGER,
	QD_LAYOUT_POINTER, /* its part is the element of an array of any length; with none it is null */
	QD_LAYOUT_ARRAY,   /* its part is the element */
	QD_LAYOUT_STRUCT
} QdLayoutKind;

/*
 * How a variable lies in memory, and what it holds at first. The driver's input is a list of these:
 * each is followed by its given values, as int64_t, and then by its parts.
 */
typedef struct QdLayout
{
	QdLayoutKind kind;
	int64_t offset; /* in its struct */
	int64_t size;
	int64_t part_count;
	int64_t given_count; /* the values of an integer, by its index in its array */
	int64_t least;       /* of a random integer */
	int64_t choices;
	int64_t row_length; /* of a matrix of these, whose diagonal is made heavy; or 0 */
	bool is_kept;       /* it keeps what the program gives it */
} QdLayout;

typedef enum QdStage
{
	QD_NOT_STARTED,
	QD_IN_SERIAL,
	QD_OUT_OF_ROOM,
	QD_IN_PARALLEL,
	QD_COMPARED
} QdStage;

/* The driver's output. It is written at each stage, so that it tells who crashed. */
typedef struct QdDriverReport
{
	QdStage stage;
	double seconds[2]; /* serial, parallel */
	int threads;
	int64_t bytes;

	/* Counts of numbers. */
	int64_t written;
	int64_t not_finite;
	int64_t different;
	int64_t beyond_rounding;
	int64_t unfollowed; /* pointers to memory that the function allocated */

	double greatest_error; /* relative */
	int64_t variable;      /* that has it */
} QdDriverReport;

#endif
