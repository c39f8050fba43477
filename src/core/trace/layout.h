/*
 * What "qdet trace" and the runtime in a traced program agree on.
 *
 * The command makes an empty folder, names it in the environment, and runs the program. Each
 * process that has instrumented code writes PID.trace there: once as it starts, with
 * QD_ENDED_UNKNOWN and no measures, and again as it ends. It writes under another name and renames,
 * so a file is always whole. No file means that nothing was built with the wrapper. A child of
 * fork() writes one only if it computed something.
 *
 * A file is a QdTraceHeader and then its sections, in the order of QdTraceSection, with no padding
 * and in the machine's byte order.
 */
#ifndef QD_TRACE_LAYOUT_H
#define QD_TRACE_LAYOUT_H

#include <stddef.h>
#include <stdint.h>

#define QD_TRACE_FOLDER_VARIABLE "QDET_TRACE_FOLDER" /* absolute; without it nothing is traced */
#define QD_TRACE_REGION_VARIABLE "QDET_TRACE_REGION" /* a function's name in the source */
#define QD_TRACE_LOOPS_VARIABLE "QDET_TRACE_LOOPS"   /* set to follow dependences too */

#define QD_TRACE_SUFFIX ".trace"
#define QD_TRACE_MAGIC "qdtrace\n"
#define QD_TRACE_VERSION 1

typedef enum QdTraceSection
{
	QD_TRACE_LEVELS, /* QdTraceLevels, from level 1 to the height without gaps */
	QD_TRACE_LINES,  /* QdTraceLine, one for each function, file and line, in no order */
	QD_TRACE_GAPS,   /* QdTraceGap */
	QD_TRACE_LOOPS,  /* bytes that the tracer of loops defines; none unless they were asked for */
	QD_TRACE_TEXTS,  /* strings that each end in a zero byte, the empty one first */
	QD_TRACE_SECTION_COUNT
} QdTraceSection;

/* The offset of a string in the section of texts. */
typedef uint32_t QdTraceText;

typedef enum QdTraceEnding
{
	QD_ENDED_UNKNOWN,  /* killed with no chance to write, so nothing was measured */
	QD_ENDED_NORMALLY, /* main returned, or a Fortran program reached its end */
	QD_ENDED_BY_EXIT,  /* exit, _exit or STOP, before that */
	QD_ENDED_BY_SIGNAL,
	QD_ENDED_BY_EXEC,
	QD_ENDED_AT_ONCE /* the runtime could not start, for the reason in "failure" */
} QdTraceEnding;

/* The bits of a header's flags. */
enum
{
	QD_TRACE_LEVELS_ARE_BOUNDS = 1, /* a bucket may hide a level that is wider */
	QD_TRACE_PATH_IS_ESTIMATE = 2,  /* the lines' shares of the critical path are */
	QD_TRACE_IS_FORKED = 4,         /* it includes what the parent did before the fork */
	QD_TRACE_REGION_EXISTS = 8,     /* some instrumented function has the region's name */
	QD_TRACE_FOLLOWED_LOOPS = 16
};

typedef struct QdTraceHeader
{
	char magic[8];
	uint64_t checksum; /* qd_trace_checksum of all the bytes after this field */
	uint32_t version;
	uint32_t flags;
	uint64_t section_bytes[QD_TRACE_SECTION_COUNT];

	uint64_t height;
	uint64_t width;
	uint64_t width_bound; /* no level is wider than this, which as a rule is the width */
	uint64_t work;
	uint64_t balanced_height; /* a trace has no balanced width */
	uint64_t region_calls;    /* the outermost ones */

	uint32_t ending; /* a QdTraceEnding */
	int32_t signal;  /* if one ended it */
	int32_t process;
	int32_t parent;
	int32_t rank; /* as the MPI launcher's environment gives it, or -1 */
	int32_t ranks;
	QdTraceText program; /* its file's name */
	QdTraceText failure;
} QdTraceHeader;

#define QD_TRACE_EXACT_LEVELS 65535

/* Consecutive levels. The exact ones have a row each, and each doubling after that 2,048 rows. */
typedef struct QdTraceLevels
{
	uint64_t first;
	uint64_t count;
	uint64_t operations; /* on all of them */
	uint64_t widest;     /* one of them has at least this many, and as a rule none has more */
} QdTraceLevels;

/* The lines' work adds up to the header's, and their critical operations to its height. */
typedef struct QdTraceLine
{
	QdTraceText function; /* as in the source: "Domain::volume", "solver::step" */
	QdTraceText file;     /* absolute, or empty if unknown */
	uint32_t line;
	uint32_t unused;
	uint64_t work;
	uint64_t critical; /* operations on one longest chain */
} QdTraceLine;

typedef enum QdTraceGapKind
{
	QD_GAP_CALL,        /* of a function that was built without the wrapper */
	QD_GAP_THREAD,      /* another thread began to run instrumented code, at this function */
	QD_GAP_MAIN,        /* the main program was built without the wrapper */
	QD_GAP_UNSUPPORTED, /* code that cannot be instrumented, such as "inline assembly" */
	QD_GAP_MESSAGE      /* an MPI routine; what it receives is on level 0 */
} QdTraceGapKind;

/* Something that the trace did not see. A trace with any, but for messages, is partial. */
typedef struct QdTraceGap
{
	uint32_t kind; /* a QdTraceGapKind */
	QdTraceText name;
	QdTraceText library; /* the file that holds the function, or empty */
	QdTraceText caller;  /* this and the place are those of one of the calls, or empty */
	QdTraceText file;
	uint32_t line;
	uint64_t count; /* of calls, or of threads */
} QdTraceGap;

#define QD_TRACE_CHECKSUM_START UINT64_C(0xcbf29ce484222325)

/* FNV-1a, which goes on from the sum of the bytes before. */
static inline uint64_t
qd_trace_checksum(uint64_t sum, const void *bytes, size_t count)
{
	for (size_t i = 0; i < count; i++)
		sum = (sum ^ ((const unsigned char *) bytes)[i]) * UINT64_C(0x100000001b3);
	return sum;
}

#endif
