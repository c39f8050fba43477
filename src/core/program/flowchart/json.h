/* JSON as people write it, parsed by jansson into the host's memory. */
#ifndef QD_JSON_H
#define QD_JSON_H

#include <jansson.h>

#include "core/base/source.h"

/* Strict JSON, as json_loadb reads it. Never free the result. */
json_t *qd_load_json(const char *text, size_t length, size_t flags, json_error_t *error);

/* Takes comments, trailing commas, a byte-order mark and any blanks. Never free the result. */
json_t *qd_parse_json(const QdSource *source);

/* Finds the key in any case. A null counts as missing. */
json_t *qd_json_member(json_t *object, const char *key);

#endif
