#include "web/deadlines.h"

#include <math.h>
#include <pthread.h>
#include <sys/socket.h>

#include "web/system.h"

struct QdDeadline
{
	bool is_used;
	int socket;
	double time;
};

static QdDeadline deadlines[QD_MAX_CLIENTS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

QdDeadline *
qd_watch_client(int socket)
{
	QdDeadline *found = NULL;

	pthread_mutex_lock(&lock);
	for (size_t i = 0; i < QD_LENGTH(deadlines) && !found; i++)
		if (!deadlines[i].is_used)
			found = &deadlines[i];
	if (found)
		*found = (QdDeadline){.is_used = true, .socket = socket, .time = INFINITY};
	pthread_mutex_unlock(&lock);
	return found;
}

void
qd_forget_client(QdDeadline *deadline)
{
	pthread_mutex_lock(&lock);
	if (deadline)
		deadline->is_used = false;
	pthread_mutex_unlock(&lock);
}

void
qd_set_deadline(QdDeadline *deadline, double seconds)
{
	pthread_mutex_lock(&lock);
	if (deadline)
		deadline->time = qd_steady_time() + seconds;
	pthread_mutex_unlock(&lock);
}

void
qd_cut_off_late_clients(void)
{
	double now = qd_steady_time();

	pthread_mutex_lock(&lock);
	for (size_t i = 0; i < QD_LENGTH(deadlines); i++)
		if (deadlines[i].is_used && deadlines[i].time < now)
			shutdown(deadlines[i].socket, SHUT_RDWR);
	pthread_mutex_unlock(&lock);
}
