/*
 * Movers: threads that read and write matrices, each over a connection of its own. One server
 * process moves a few hundred megabytes a second, so a rank has several at work, and computes
 * meanwhile.
 *
 *     qd_enlist_movers(lease, 2);                     they connect, if they can
 *     QdMove *move = qd_start_move(own, work, rows);  the next free one calls work(database, rows)
 *     ... compute ...
 *     qd_await_move(move);                            raises what the work raised
 *     qd_dismiss_movers();                            at the job's end, however it ends
 *
 * A move may allocate and raise errors, but not call MPI. An error on the main thread does not wait
 * for moves, so what they use must be in the job's memory, never on the stack. Only the main thread
 * calls these functions.
 */
#ifndef QD_MOVERS_H
#define QD_MOVERS_H

#include "executor/runtime/lease.h"

#define QD_MAX_MOVERS 16

/*
 * The server cannot see a deadlock between a job's connections, as when a TRUNCATE waits for one of
 * them and the next waits behind it. So each runs this.
 */
#define QD_BOUND_LOCK_WAITS "SELECT set_config('lock_timeout', '10s', $1)"

typedef struct QdMove QdMove;
typedef void (*QdMoveWork)(QdDatabase *database, void *context);

/* Says where to connect, and how many movers a rank may have; -1 leaves that to its threads. */
void qd_configure_movers(const char *conninfo, int most);

/* How many movers suit a rank with so many threads. */
int qd_movers_for(int threads);

/* How many connections they hold now. They close them a few seconds after a job. */
int qd_mover_connections(void);

/*
 * Has so many connect, and check that theirs is the server on which this lease holds. Returns how
 * many are ready soon enough. While moves are under way, it changes nothing.
 */
int qd_enlist_movers(const QdLease *lease, int count);

/* What qd_enlist_movers last returned in this job, or 0. */
int qd_enlisted_movers(void);

/* Queues the work for the movers. With none, it does it at once, on the caller's own connection. */
QdMove *qd_start_move(QdDatabase *own, QdMoveWork work, void *context);

/* Waits for the move, frees it, and raises its error if it had one. */
void qd_await_move(QdMove *move);

/* Has each mover do the work once, and waits for them all. */
void qd_move_on_all(QdMoveWork work, void *context);

/* From any thread: breaks the movers' connections, when the server has fallen silent. */
void qd_cut_off_movers(void);

/* Stops all moves, and rolls back what the movers have not committed. */
void qd_dismiss_movers(void);

#endif
