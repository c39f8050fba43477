#include "executor/runtime/movers.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "executor/runtime/affinity.h"

/* More than this on one rank mostly wait for each other's locks in the server. */
#define USUAL_MOST_MOVERS 4

/* A mover that takes longer to connect is left to go on, for a later transfer. */
#define ENLIST_SECONDS 2

#define IDLE_SECONDS 5
#define RETRY_SECONDS 60
#define POLL_SECONDS 0.01

typedef enum MoverState
{
	UNSTARTED,
	IDLE,
	CONNECTING, /* in this state and the next, its database is the thread's alone */
	MOVING
} MoverState;

typedef struct Mover
{
	MoverState state;
	QdDatabase database;
	int socket;    /* a duplicate, or -1, since libpq may close its own at any time */
	QdLease lease; /* to connect for */
	bool is_enlisted;
	double idle_since;
} Mover;

struct QdMove
{
	QdMoveWork work;
	void *context;
	const Mover *only_by; /* or NULL for any */
	QdMove *next;
	bool is_done;
	QdCaughtError failure;
};

/*
 * glibc returns freed memory to the kernel until it has once freed a larger piece. The server would
 * then fault in new pages for every block, which takes a tenth of its time.
 */
static const char keep_freed_memory[] = "SELECT octet_length(repeat(repeat('x', 2048), 1024))";

static int most_movers;
static int enlisted_count;
static int unawaited_moves;

/* The lock guards the rest of these. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t work_came = PTHREAD_COND_INITIALIZER;
static pthread_cond_t work_ended = PTHREAD_COND_INITIALIZER;
static Mover movers[QD_MAX_MOVERS];
static QdMove *queue;
static QdCaughtError first_failure; /* of a move in this job */
static double next_try;
static bool failure_is_logged;

/* Waits for a signal, with the lock, for so long at most. */
static void
wait_for(pthread_cond_t *condition, double seconds)
{
	struct timespec until;

	clock_gettime(CLOCK_MONOTONIC, &until);

	long nanoseconds = until.tv_nsec + (long) (1e9 * seconds);

	until.tv_sec += nanoseconds / 1000000000;
	until.tv_nsec = nanoseconds % 1000000000;
	pthread_cond_clockwait(condition, &lock, CLOCK_MONOTONIC, &until);
}

/* Closes a mover's connection, if it has one. */
static void
hang_up(Mover *mover)
{
	qd_disconnect(&mover->database);
	if (mover->socket >= 0)
		close(mover->socket);
	mover->socket = -1;
}

/*
 * Connects if need be. Returns NULL, or why the connection is of no use: on another host the same
 * options may well lead to another server, or to a standby.
 */
static const char *
reach_job(QdDatabase *database, const QdLease *lease)
{
	const char *query = "SELECT FROM qdet.jobs WHERE id = $1 AND token = $2"
						" AND NOT pg_is_in_recovery()";
	QdQueryParameters parameters = QD_PARAMETERS(lease->job_id, lease->token);
	PGresult *found = database->conn ? qd_try_brief_query(database, query, parameters) : NULL;

	if (!found && qd_connect(database) &&
		qd_try_brief_query(database, QD_BOUND_LOCK_WAITS, QD_PARAMETERS("false")) &&
		qd_try_brief_query(database, keep_freed_memory, QD_NO_PARAMETERS))
		found = qd_try_brief_query(database, query, parameters);
	if (!found)
		return qd_last_error(database);
	if (PQntuples(found) == 0)
		return "the server that it reached does not show the running job; it is another server, or "
			   "the job has just been cancelled";
	return NULL;
}

/* The state CONNECTING. Like the next, it has the lock at its start and its end. */
static void
connect_mover(Mover *mover)
{
	pthread_mutex_unlock(&lock);

	const char *failure = reach_job(&mover->database, &mover->lease);

	pthread_mutex_lock(&lock);
	if (failure && !failure_is_logged && !qd_stop_requested())
		qd_log(
			"warning: a rank lacks a connection of its own, so matrices pass through rank 0's: %s",
			failure);
	failure_is_logged = failure != NULL;

	/* A server that answers may do better for the next job. One that does not costs time. */
	if (failure && PQstatus(mover->database.conn) != CONNECTION_OK)
		next_try = qd_now() + RETRY_SECONDS;
	if (mover->socket >= 0)
		close(mover->socket);
	mover->socket = failure ? -1 : fcntl(PQsocket(mover->database.conn), F_DUPFD_CLOEXEC, 0);
	if (mover->socket < 0)
		hang_up(mover);
}

/* A move and the connection for it, for qd_protected_call. */
typedef struct Errand
{
	QdMove *move;
	QdDatabase *database;
} Errand;

static void
run_errand(void *context)
{
	const Errand *errand = context;

	errand->move->work(errand->database, errand->move->context);
}

/* The state MOVING. An error may leave the connection amid a COPY, and fails all later moves. */
static void
make_move(Mover *mover, QdMove *move)
{
	mover->state = MOVING;
	pthread_mutex_unlock(&lock);

	bool succeeded = qd_protected_call(
		run_errand, &(Errand){.move = move, .database = &mover->database}, &move->failure);

	pthread_mutex_lock(&lock);
	move->is_done = true;
	if (succeeded)
		return;
	hang_up(mover);
	if (first_failure.outcome == QD_SUCCEEDED)
		first_failure = move->failure;
	for (; queue; queue = queue->next)
	{
		queue->failure = first_failure;
		queue->is_done = true;
	}
}

/* Takes the first move that this mover may make off the queue, or returns NULL. */
static QdMove *
take_move(const Mover *mover)
{
	for (QdMove **link = &queue; *link && mover->is_enlisted; link = &(*link)->next)
		if (!(*link)->only_by || (*link)->only_by == mover)
		{
			QdMove *move = *link;

			*link = move->next;
			return move;
		}
	return NULL;
}

/* A mover's thread, which lasts as long as the process. */
static void *
mover_loop(void *context)
{
	Mover *mover = context;

	pthread_mutex_lock(&lock);
	for (;;)
	{
		QdMove *move = take_move(mover);

		if (move)
			make_move(mover, move);
		else if (mover->state == CONNECTING)
			connect_mover(mover);
		else
		{
			if (!mover->is_enlisted && qd_now() - mover->idle_since > IDLE_SECONDS)
				hang_up(mover);
			wait_for(&work_came, 1);
			continue;
		}
		mover->state = IDLE;
		mover->idle_since = qd_now();
		pthread_cond_signal(&work_ended);
	}
	return NULL;
}

void
qd_configure_movers(const char *conninfo, int most)
{
	most_movers = most;
	for (int i = 0; i < QD_MAX_MOVERS; i++)
		movers[i] = (Mover){.database.conninfo = conninfo, .socket = -1};
}

int
qd_movers_for(int threads)
{
	return most_movers >= 0 ? most_movers : QD_MIN(threads, USUAL_MOST_MOVERS);
}

int
qd_mover_connections(void)
{
	int count = 0;

	pthread_mutex_lock(&lock);
	for (int i = 0; i < QD_MAX_MOVERS; i++)
		count += movers[i].socket >= 0;
	pthread_mutex_unlock(&lock);
	return count;
}

/* Puts a mover into the state CONNECTING, and tells whether it could. The caller has the lock. */
static bool
call_up(Mover *mover, const QdLease *lease)
{
	pthread_t thread;

	if (mover->state == CONNECTING || (mover->socket < 0 && qd_now() < next_try) ||
		(mover->state == UNSTARTED && pthread_create(&thread, NULL, mover_loop, mover) != 0))
		return false;
	if (mover->state == UNSTARTED)
	{
		pthread_detach(thread);
		qd_unbind_thread(thread);
	}
	mover->state = CONNECTING;
	mover->lease = *lease;
	return true;
}

int
qd_enlist_movers(const QdLease *lease, int count)
{
	double deadline = qd_now() + ENLIST_SECONDS;
	bool is_called[QD_MAX_MOVERS];

	if (unawaited_moves > 0)
		return enlisted_count;
	pthread_mutex_lock(&lock);
	for (int i = 0; i < QD_MAX_MOVERS; i++)
	{
		movers[i].is_enlisted = false;
		is_called[i] = i < count && call_up(&movers[i], lease);
	}
	pthread_cond_broadcast(&work_came);

	enlisted_count = 0;
	for (int i = 0; i < QD_MAX_MOVERS; i++)
	{
		while (is_called[i] && movers[i].state == CONNECTING && qd_now() < deadline &&
			   !qd_stop_requested())
			wait_for(&work_ended, POLL_SECONDS);
		movers[i].is_enlisted = is_called[i] && movers[i].state == IDLE && movers[i].socket >= 0;
		enlisted_count += movers[i].is_enlisted;
	}
	pthread_mutex_unlock(&lock);
	return enlisted_count;
}

int
qd_enlisted_movers(void)
{
	return enlisted_count;
}

/* Adds a move to the end of the queue. After one has failed, so does every later one. */
static QdMove *
queue_move(QdMoveWork work, void *context, const Mover *only_by)
{
	QdMove *move = QD_NEW(QdMove, 1);
	QdMove **link = &queue;

	unawaited_moves++;
	pthread_mutex_lock(&lock);
	*move = (QdMove){.work = work,
					 .context = context,
					 .only_by = only_by,
					 .is_done = first_failure.outcome != QD_SUCCEEDED,
					 .failure = first_failure};
	while (*link)
		link = &(*link)->next;
	if (!move->is_done)
		*link = move;
	pthread_cond_broadcast(&work_came);
	pthread_mutex_unlock(&lock);
	return move;
}

QdMove *
qd_start_move(QdDatabase *own, QdMoveWork work, void *context)
{
	if (enlisted_count > 0)
		return queue_move(work, context, NULL);
	work(own, context);
	return NULL;
}

void
qd_await_move(QdMove *move)
{
	if (!move)
		return;
	for (bool is_done = false; !is_done;)
	{
		qd_poll();
		pthread_mutex_lock(&lock);
		if (!move->is_done)
			wait_for(&work_ended, POLL_SECONDS);
		is_done = move->is_done;
		pthread_mutex_unlock(&lock);
	}
	if (move->failure.outcome != QD_SUCCEEDED)
		qd_throw(&move->failure);
	unawaited_moves--;
	qd_free(move);
}

void
qd_move_on_all(QdMoveWork work, void *context)
{
	QdMove *moves[QD_MAX_MOVERS] = {0};

	for (int i = 0; i < QD_MAX_MOVERS; i++)
		if (movers[i].is_enlisted)
			moves[i] = queue_move(work, context, &movers[i]);
	for (int i = 0; i < QD_MAX_MOVERS; i++)
		qd_await_move(moves[i]);
}

void
qd_cut_off_movers(void)
{
	pthread_mutex_lock(&lock);
	for (int i = 0; i < QD_MAX_MOVERS; i++)
		if (movers[i].socket >= 0)
			shutdown(movers[i].socket, SHUT_RDWR);
	pthread_mutex_unlock(&lock);
}

void
qd_dismiss_movers(void)
{
	if (enlisted_count == 0)
		return;
	pthread_mutex_lock(&lock);
	queue = NULL;
	for (Mover *mover = movers; mover < movers + QD_MAX_MOVERS; mover++)
	{
		bool is_cut_off = mover->state == MOVING;

		/* That wakes it from any wait for the server. */
		if (is_cut_off)
			shutdown(mover->socket, SHUT_RDWR);
		while (mover->state == MOVING)
			pthread_cond_wait(&work_ended, &lock);
		if (mover->is_enlisted &&
			(is_cut_off || PQtransactionStatus(mover->database.conn) != PQTRANS_IDLE))
			hang_up(mover);
		mover->is_enlisted = false;
		mover->idle_since = qd_now();
	}
	first_failure.outcome = QD_SUCCEEDED;
	enlisted_count = unawaited_moves = 0;
	pthread_mutex_unlock(&lock);
}
