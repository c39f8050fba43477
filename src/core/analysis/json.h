/* An analysis as one JSON object. Scripts depend on its keys: docs/command.md lists them. */
#ifndef QD_ANALYSIS_JSON_H
#define QD_ANALYSIS_JSON_H

#include "core/analysis/analysis.h"

/* Turns the core's advice, which is worded for SQL, into the host's own. */
typedef const char *QdRewording(const char *text);

const char *qd_analysis_as_json(const QdAnalysis *analysis, QdRewording *reword);

/* The same in steps, so that a trace can add members. Each value is JSON already. */
QdBuffer qd_open_analysis_object(const QdAnalysis *analysis, QdRewording *reword);
void qd_append_member(QdBuffer *object, const char *key, const char *json);
const char *qd_close_object(QdBuffer *object);

/* A JSON string, or null. A file's name may be any bytes, and JSON must be UTF-8. */
const char *qd_json_of_string(const char *text);

/* A number, or null if it is unmeasured. */
const char *qd_json_of_count(uint64_t count);

/* An array of values that are JSON already, each on a line. */
const char *qd_json_of_rows(const QdCStrings *rows);

/* The members "file" and "line". A flowchart has its block's Id there, if that is a number. */
const char *qd_json_of_location(QdLocation location);

#endif
