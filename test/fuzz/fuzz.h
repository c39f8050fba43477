/*
 * libFuzzer targets: each file here but exercise.c defines fuzz_one, and is a program of its own.
 */
#ifndef FUZZ_H
#define FUZZ_H

#include <assert.h>

#include "unit/determinants.h"

/* Returns by an error from the core if the input is refused. The bytes have no terminator. */
void fuzz_one(const char *bytes, size_t length);

/* Refuses what the server would not pass on as text. */
const QdSource *text_of(const char *bytes, size_t length);

/* What was accepted must also balance, evaluate and read back, with no error. */
void exercise(const QdGraph *graph);

#endif
