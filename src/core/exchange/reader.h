/*
 * Matrices from users' files, of any size, in bounded memory. A destination wants the shape first
 * and then the rows from the top, which few files give:
 *
 *     .npy in C order                      straight through
 *     .npy in Fortran order, an array      by columns, so through a transposer
 *     coordinates, a symmetric array       in any order, so through a sorter
 *     CSV                                  the count of rows is known last, so over a shelf
 *
 * Those three put what exceeds the workspace's budget into a temporary file. A reader can fail
 * after the destination has had some rows, so the destination must be able to drop them.
 */
#ifndef QD_READER_H
#define QD_READER_H

#include "core/base/notice.h"
#include "core/exchange/lines.h"
#include "core/exchange/shelf.h"
#include "core/matrix/assemble.h"

typedef enum QdHeaderChoice
{
	QD_HEADER_UNSAID,
	QD_HEADER_PRESENT,
	QD_HEADER_ABSENT
} QdHeaderChoice;

/* What the user has said of a CSV file. Zeroed, it leaves all to be found out. */
typedef struct QdCsvOptions
{
	char delimiter; /* a space stands for any run of blanks */
	char decimal_mark;
	QdHeaderChoice header;
	bool fills_empty;
	double empty_value;
} QdCsvOptions;

typedef struct QdReading
{
	QdDestination destination;
	QdFileWorkspace workspace;
	QdCsvOptions csv;
	QdNotices notices; /* gets what was left out, assumed or rounded */
} QdReading;

/* Adds a notice. The hint may be NULL. */
void qd_note(QdReading *reading, const char *hint, const char *format, ...) QD_PRINTF(3, 4);

/* Reads whichever format the stream's start shows; or Matrix Market if its name says so. */
void qd_read_matrix(QdStream *stream, QdReading *reading);

/* Reads an array as a dense matrix, and coordinates as a sparse one. */
void qd_read_market(QdLines *lines, QdReading *reading);

/* The same for a text in memory, with no temporary file. */
void qd_read_market_text(const QdSource *source, QdDestination destination);

/* These give a dense matrix. */
void qd_read_npy(QdStream *stream, QdReading *reading);
void qd_read_csv(QdLines *lines, QdReading *reading);

#define QD_NPY_MAGIC "\x93NUMPY"

#endif
