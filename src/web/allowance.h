/*
 * Bounds the memory that all clients together can tie up. A client may take a minute to send its
 * body or to fetch its answer, and has no turn in the database meanwhile, so the turns do not.
 */
#ifndef QD_WEB_ALLOWANCE_H
#define QD_WEB_ALLOWANCE_H

#include <stdbool.h>
#include <stddef.h>

void qd_start_allowance(size_t bytes);

/*
 * Changes one client's share, which starts as 0, to what a text of this length needs; a short one
 * needs none. False if too little is left. One that is alone gets what it asks, however much.
 */
bool qd_resize_share(size_t *share, size_t length);

#endif
