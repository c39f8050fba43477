/* Parameters as the command line spells them. A mistake in them is a wrong call. */
#ifndef QD_PARAM_VALUES_H
#define QD_PARAM_VALUES_H

#include "core/program/params.h"

/* Whether the word starts with a name, such as n or A.n, and "=". */
bool qd_is_assignment(const char *word);

/* Adds NAME=VALUE. The value is JSON, a list with commas such as 0,2,3, or else a string. */
void qd_add_assignment(QdParam *params, const char *assignment);

/* Adds the members of a JSON object. "@FILE" stands for the file's text. */
void qd_add_json_params(QdParam *params, const char *json);

#endif
