/*
 * What a rank keeps from one job for the next: matrices, graphs and schedules.
 *
 * Each is built in an arena of its own, which is freed with the job unless it has been kept:
 *
 *     Thing *thing = qd_find_kept(key);
 *
 *     if (!thing)
 *     {
 *         QdArena *arena = qd_new_arena();
 *         QdArena *outer = qd_switch_arena(arena);
 *
 *         thing = ...allocate and compute...;
 *         qd_switch_arena(outer);
 *         qd_keep(arena, key, thing);
 *     }
 *
 * Nothing is ever invalidated, so a key must name the contents, and come from what the server has
 * shown to this job. Kept memory counts towards the job's limit, and gives way as soon as the job
 * needs the room, oldest first; all but what this job has found or kept.
 */
#ifndef QD_CACHE_H
#define QD_CACHE_H

#include "core/base/host.h"

/* A smaller matrix or determinant is read about as fast as it is looked up. */
#define QD_LEAST_KEPT_BYTES ((size_t) 64 << 10)

typedef struct QdArena QdArena;

/* An empty arena, for this job. */
QdArena *qd_new_arena(void);

/*
 * Has this thread's new blocks go to the arena, or to the job's own for NULL. Returns the one that
 * they went to. A block that is resized stays in its arena.
 */
QdArena *qd_switch_arena(QdArena *arena);

/* Lets the arena outlive the job, if it fits the cache. The value is in it. */
void qd_keep(QdArena *arena, const char *key, void *value);

/* The value under this key, which then lasts as long as the job; or NULL. */
void *qd_find_kept(const char *key);

/* Frees what qd_find_kept has just returned, unless the job had it already. */
void qd_forget_kept(const void *value);

/* Withholds the arena of a block from later jobs while this one has changed it, or stops that. */
void qd_mark_changed(const void *block, bool changed);

/* Sets the most bytes that are kept between jobs. */
void qd_set_cache_size(size_t bytes);

/* Whether something of this size is worth keeping, and could be. */
bool qd_fits_cache(double bytes);

/* How much is kept now. */
size_t qd_kept_bytes(void);

/* Between jobs: frees what no job has used for a long time. */
void qd_expire_cache(void);

#endif
